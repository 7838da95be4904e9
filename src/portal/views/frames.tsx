import type { VNode } from 'preact';
import { FRAME_KINDS } from '../../instruments/facts.js';
import { client, dataOf } from '../api.js';
import { Thumbnail } from '../catalog/previews.js';
import { apiQuery, Pager, SearchField, SearchForm } from '../catalog/search.js';
import { type DraftFrame, startDraft } from '../plan/drafts.js';
import { navigate } from '../router.js';
import type { ViewProps } from '../routes.js';
import { ActionButton, Empty, Loaded, Page, Table, useLoad } from '../ui/index.js';
import { shown, utc } from '../words.js';

const FILTERS = [
  { name: 'target', label: 'Target' },
  { name: 'name', label: 'File name' },
  { name: 'kind', label: 'Kind', choices: FRAME_KINDS },
  { name: 'instrument', label: 'Instrument' },
  { name: 'night', label: 'Night', placeholder: 'YYYY-MM-DD' },
  { name: 'header', label: 'Header card', placeholder: 'KEYWORD=value' },
  { name: 'from', label: 'From (UTC)', placeholder: 'YYYY-MM-DD' },
  { name: 'to', label: 'Before (UTC)', placeholder: 'YYYY-MM-DD' },
  { name: 'ra', label: 'RA (°)' },
  { name: 'dec', label: 'Dec (°)' },
  { name: 'radius', label: 'Radius (°)' },
];
const MOST_PLANNED = 5000;

const search = (query: object, signal?: AbortSignal) => dataOf(client.GET('/v1/frames', { params: { query }, signal }));

/** Takes every page of the search. */
async function planFound(query: URLSearchParams): Promise<void> {
  const frames: DraftFrame[] = [];
  let cursor: string | undefined;
  do {
    const { items, next } = await search({ ...apiQuery(query), limit: 1000, cursor });
    frames.push(...items.map(({ id, name }) => ({ id, name })));
    if (frames.length > MOST_PLANNED) throw new Error(`Narrow the search to at most ${MOST_PLANNED} frames.`);
    cursor = next ?? undefined;
  } while (cursor);
  navigate(startDraft({ frames: frames.reverse() }));
}

export function Frames({ query }: ViewProps): VNode {
  const state = useLoad((signal) => search(apiQuery(query), signal), [query.toString()]);
  return (
    <Page
      title="Frames"
      actions={
        <ActionButton action={() => planFound(query)} disabled={!state.data?.items.length}>
          Plan a reduction of these
        </ActionButton>
      }
    >
      <SearchForm query={query}>
        {FILTERS.map((filter) => (
          <SearchField query={query} {...filter} />
        ))}
      </SearchForm>
      <Loaded state={state}>
        {({ items, next }) =>
          items.length === 0 ? (
            <Empty>
              {query.size > 0 ? (
                'No frame fits this search.'
              ) : (
                <>
                  The catalog is empty. <a href="/">Drop a folder</a> to fill it.
                </>
              )}
            </Empty>
          ) : (
            <div class="panel stack">
              <Table
                label="Frames"
                headings={['Preview', 'File and target', 'Kind', 'Instrument', 'Observed (UTC)', 'Exposure#']}
                cards
              >
                {items.map(({ id, name, kind, why, target, instrument, dateObs, exposureTime }) => (
                  <tr key={id}>
                    <td class="fit">
                      <Thumbnail id={id} name={name} kind={kind} />
                    </td>
                    <td class="name lead">
                      <a href={`/frames/${id}`}>{name}</a>
                      <div class="muted">{target}</div>
                    </td>
                    <td>
                      <span class="badge" title={why}>
                        {kind}
                      </span>
                    </td>
                    <td>{instrument}</td>
                    <td class="muted">{utc(dateObs)}</td>
                    <td class="number">{exposureTime !== undefined && `${shown(exposureTime)} s`}</td>
                  </tr>
                ))}
              </Table>
              <Pager query={query} next={next} />
            </div>
          )
        }
      </Loaded>
    </Page>
  );
}
