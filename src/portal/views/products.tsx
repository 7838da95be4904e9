import type { VNode } from 'preact';
import { client, dataOf } from '../api.js';
import { ProductTable } from '../catalog/product-table.js';
import { apiQuery, Pager, SearchField, SearchForm } from '../catalog/search.js';
import type { ViewProps } from '../routes.js';
import { Loaded, Page, useLoad } from '../ui/index.js';
import { distinct } from '../words.js';

export function Products({ query }: ViewProps): VNode {
  const state = useLoad(
    (signal) => dataOf(client.GET('/v1/products', { params: { query: apiQuery(query) }, signal })),
    [query.toString()],
  );
  const { data: recipes } = useLoad((signal) => dataOf(client.GET('/v1/recipes', { signal })), []);
  const tags = distinct([
    query.get('tag') ?? undefined,
    ...(recipes?.items ?? []).flatMap(({ products }) => products.map(({ tag }) => tag)),
  ]);
  return (
    <Page title="Products">
      <SearchForm query={query}>
        <SearchField query={query} name="tag" label="Tag" choices={tags.sort()} />
        <SearchField query={query} name="frame" label="From frame" placeholder="frm_…" />
        <SearchField query={query} name="reduction" label="Of reduction" placeholder="red_…" />
        <SearchField query={query} name="job" label="Of job" placeholder="job_…" />
      </SearchForm>
      <Loaded state={state}>
        {({ items, next }) => (
          <div class="panel stack">
            <ProductTable
              products={items}
              none={query.size > 0 ? 'No product fits this search.' : 'Nothing has been made yet.'}
            />
            <Pager query={query} next={next} />
          </div>
        )}
      </Loaded>
    </Page>
  );
}
