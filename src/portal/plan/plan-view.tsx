import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { client, dataOf, type Schemas } from '../api.js';
import { navigate } from '../router.js';
import type { ViewProps } from '../routes.js';
import { ActionButton, Empty, ErrorNote, Loaded, Loading, Page, useLoad } from '../ui/index.js';
import { counted, distinct } from '../words.js';
import { describeNight } from './describe-night.js';
import { type Draft, readDraft, requestOf, startDraft, writeDraft } from './drafts.js';
import { DropZone } from './drop-zone.js';
import { PlanFrames } from './plan-frames.js';
import { PlanParameters } from './plan-parameters.js';
import { PlanDoubts, PlanSteps } from './plan-steps.js';
import { addUploads, type Uploaded } from './upload.js';

const submit = (body: object, signal?: AbortSignal) =>
  dataOf(client.POST('/v1/reductions', { body: body as never, signal }));

function Editor({ id, initial }: { id: string; initial: Draft }): VNode {
  const [draft, setDraft] = useState(initial);
  const request = requestOf(draft);
  const state = useLoad(
    async (signal) => {
      if (draft.frames.every(({ leftOut }) => leftOut)) throw new Error('Every frame is left out.');
      return (await submit({ ...request, dryRun: true }, signal)) as Schemas['Plan'];
    },
    [JSON.stringify(request)],
  );
  // A refused value must leave the forms in place, to be corrected.
  const lastGood = useRef(state.data);
  const plan = (lastGood.current = state.data ?? lastGood.current);

  function change(changed: Draft): void {
    setDraft(changed);
    writeDraft(id, changed);
  }
  function add(uploaded: Uploaded): void {
    const { frames, skipped } = addUploads(draft.frames, uploaded);
    change({ ...draft, frames, skipped: [...(draft.skipped ?? []), ...skipped] });
  }
  const run = async () => navigate(`/nights/${((await submit(request)) as Schemas['Reduction']).id}`);
  const night = plan && describeNight(plan);
  return (
    <Page
      title={night ? `Plan for ${night.title}` : 'Plan'}
      subtitle={plan && `${night?.about} · ${counted(plan.steps.length, 'step')}`}
      actions={
        <>
          <span class="muted" role="status">
            {plan && state.loading && 'Planning…'}
          </span>
          <ActionButton class="primary" action={run} disabled={!plan?.steps.length}>
            Run the reduction
          </ActionButton>
        </>
      }
    >
      <div class="pinned">
        <ErrorNote error={state.error} retry={state.reload} />
      </div>
      {!plan && state.loading ? (
        <Loading>Sorting {counted(draft.frames.length, 'frame')}…</Loading>
      ) : (
        <>
          {plan && <PlanDoubts plan={plan} skipped={draft.skipped} />}
          <PlanFrames
            frames={draft.frames}
            planned={plan?.frames ?? []}
            onChange={(frames) => change({ ...draft, frames })}
          />
          <DropZone title="Drop more frames to add them" onUploaded={add} />
          <div class="columns">
            {plan && <PlanSteps plan={plan} />}
            <PlanParameters
              draft={draft}
              recipes={distinct(plan?.steps.map(({ recipe }) => recipe) ?? [])}
              onChange={change}
            />
          </div>
        </>
      )}
    </Page>
  );
}

/** Makes a draft of what an earlier reduction was asked for. */
function FromNight({ id }: { id: string }): VNode {
  const state = useLoad(
    async (signal) => {
      const request = await dataOf(client.GET('/v1/reductions/{id}/request', { params: { path: { id } }, signal }));
      const frames = (request.frames as (string | Draft['frames'][number])[]).map((frame) =>
        typeof frame === 'string' ? { id: frame } : frame,
      );
      navigate(startDraft({ ...request, frames }), { replace: true });
    },
    [id],
  );
  return (
    <Page title="Plan">
      <Loaded state={state}>{() => null}</Loaded>
    </Page>
  );
}

export function PlanView({ query }: ViewProps): VNode {
  const [night, id] = [query.get('night'), query.get('draft') ?? ''];
  if (night) return <FromNight id={night} />;
  const draft = readDraft(id);
  if (draft) return <Editor key={id} id={id} initial={draft} />;
  return (
    <Page title="Plan">
      <Empty>
        {id && 'A plan that has not been run is kept only in the browser that made it. '}
        <a href="/">Drop a folder</a> or <a href="/frames">choose frames of the catalog</a> to make a plan.
      </Empty>
    </Page>
  );
}
