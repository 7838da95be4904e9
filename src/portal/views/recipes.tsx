import type { VNode } from 'preact';
import { client, dataOf } from '../api.js';
import { SearchField, SearchForm } from '../catalog/search.js';
import type { ViewProps } from '../routes.js';
import { Empty, Loaded, Page, Section, Table, useLoad, Verdict } from '../ui/index.js';
import { utc } from '../words.js';

export function Recipes({ query }: ViewProps): VNode {
  const search = query.get('search') ?? undefined;
  const recipes = useLoad(
    (signal) => dataOf(client.GET('/v1/recipes', { params: { query: { search } }, signal })),
    [search],
  );
  const jobs = useLoad((signal) => dataOf(client.GET('/v1/jobs', { params: { query: { limit: 20 } }, signal })), []);
  return (
    <Page title="Recipes" subtitle="Run one step by itself, on frames and products of the catalog.">
      <SearchForm query={query}>
        <SearchField query={query} name="search" label="Words in the help" />
      </SearchForm>
      <div class="columns">
        <Section title="Choose a recipe">
          <Loaded state={recipes}>
            {({ items }) =>
              items.length === 0 ? (
                <Empty>No recipe fits these words.</Empty>
              ) : (
                <Table label="Recipes" headings={['Recipe', 'What it does']} cards>
                  {items.map(({ name, summary }) => (
                    <tr key={name}>
                      <td>
                        <a href={`/recipes/${name}`}>{name}</a>
                      </td>
                      <td class="muted wide">{summary}</td>
                    </tr>
                  ))}
                </Table>
              )
            }
          </Loaded>
        </Section>
        <Section title="Recent jobs">
          <Loaded state={jobs}>
            {({ items }) =>
              items.length === 0 ? (
                <Empty>None has been run yet.</Empty>
              ) : (
                <Table label="Jobs" headings={['Job', 'State', 'Submitted (UTC)#']} cards>
                  {items.map(({ id, step, recipe, verdict, status, createdAt }) => (
                    <tr key={id}>
                      <td class="name wide">
                        <a href={`/jobs/${id}`}>{step ?? recipe}</a>
                      </td>
                      <td>
                        <Verdict verdict={verdict ?? status} />
                      </td>
                      <td class="number muted">{utc(createdAt)}</td>
                    </tr>
                  ))}
                </Table>
              )
            }
          </Loaded>
        </Section>
      </div>
    </Page>
  );
}
