import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { groupBy } from '../../numeric/group-by.js';
import { hasEnded } from '../../client/waiting.js';
import { client, dataOf, type Schemas } from '../api.js';
import { Pager } from '../catalog/search.js';
import { describeNight } from '../plan/describe-night.js';
import { startDraft } from '../plan/drafts.js';
import { DropZone } from '../plan/drop-zone.js';
import { addUploads } from '../plan/upload.js';
import { navigate } from '../router.js';
import type { ViewProps } from '../routes.js';
import { Empty, Loaded, Page, Section, Table, useLoad, Verdict } from '../ui/index.js';
import { utc } from '../words.js';

const REFRESH_MS = 5_000;

function NightRow({
  reduction: { id, status, progress, createdAt },
}: {
  reduction: Schemas['ReductionSummary'];
}): VNode {
  const params = { path: { id } };
  const ended = hasEnded(status);
  const { data: night } = useLoad(
    async (signal) => describeNight(await dataOf(client.GET('/v1/reductions/{id}/plan', { params, signal }))),
    [],
  );
  const { data: report } = useLoad(
    async (signal) => (ended ? dataOf(client.GET('/v1/reductions/{id}/report', { params, signal })) : undefined),
    [ended],
  );
  return (
    <tr>
      <td class="name wide">
        <a href={`/nights/${id}`}>{night?.title ?? id}</a>
        <div class="muted">{night?.about}</div>
      </td>
      <td>
        <Verdict verdict={status} />
      </td>
      <td>
        {!ended && <progress aria-label="Progress" value={progress} />}
        <div class="row">
          {groupBy(report?.spectra ?? [], ({ verdict }) => verdict).map(([verdict, { length }]) => (
            <span class={`badge ${verdict}`}>
              {length} {verdict === 'warning' ? 'with warnings' : verdict}
            </span>
          ))}
          {status !== 'cancelled' && !!report?.refused.length && (
            <span class="badge refused">{report.refused.length} refused</span>
          )}
        </div>
      </td>
      <td class="number muted">{utc(createdAt)}</td>
    </tr>
  );
}

export function Home({ query }: ViewProps): VNode {
  const cursor = query.get('cursor') ?? undefined;
  const state = useLoad(
    (signal) => dataOf(client.GET('/v1/reductions', { params: { query: { cursor, limit: 15 } }, signal })),
    [cursor],
  );
  // Rules and other clients start reductions too.
  useEffect(() => {
    const timer = setTimeout(() => state.loading || state.reload(), REFRESH_MS);
    return () => clearTimeout(timer);
  }, [state.loading]);
  return (
    <Page title="Nights">
      <DropZone
        title="Drop a folder of raw frames"
        hint="Science frames, arcs, flats and biases, as they came from the telescope. You see the plan before anything runs."
        onUploaded={(uploaded) => navigate(startDraft(addUploads([], uploaded)))}
      />
      <Section title="Recent reductions">
        <Loaded state={state}>
          {({ items, next }) =>
            items.length === 0 ? (
              <Empty>Nothing has been reduced yet.</Empty>
            ) : (
              <>
                <Table label="Reductions" headings={['Night', 'State', 'Spectra', 'Submitted (UTC)#']} cards>
                  {items.map((reduction) => (
                    <NightRow key={reduction.id} reduction={reduction} />
                  ))}
                </Table>
                <Pager query={query} next={next} />
              </>
            )
          }
        </Loaded>
      </Section>
    </Page>
  );
}
