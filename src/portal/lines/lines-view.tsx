import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ArcSpectra } from '../../spectro/wavelength/locate/index.js';
import { client, dataOf, fetchBytes, type Schemas } from '../api.js';
import { givenParameters, rerunJob, type JobInput } from '../rerun.js';
import type { ViewProps } from '../routes.js';
import { ErrorNote, Loaded, Page, useAction, useLoad } from '../ui/index.js';
import { Desk } from './desk.js';
import { Locator } from './locator.js';
import { SavedNote } from './saved-note.js';
import { Workbench } from './workbench.js';

type Job = Schemas['Job'];

/** The job's frames and masters, with its own solution as the earlier one. */
function inputsOf({ inputs, products }: Job): JobInput[] {
  const own = products.find(({ tag, deletedAt }) => tag === 'WAVE_SOLUTION' && !deletedAt);
  const kept = inputs.filter(({ tag }) => tag !== 'SAVED_SOLUTION' && !(own && tag === 'WAVE_SOLUTION'));
  return own ? [...kept, { id: own.id, tag: own.tag }] : kept;
}

async function locate(job: Job, parameters: Record<string, unknown>): Promise<Job> {
  const ended = await rerunJob(job, { recipe: 'locate_lines', inputs: inputsOf(job), parameters });
  if (ended.status !== 'succeeded') throw new Error(ended.error?.message ?? `The job was ${ended.status}.`);
  return ended;
}

async function openArc(id: string, signal: AbortSignal): Promise<{ job: Job; desk: Desk }> {
  const job = await dataOf(client.GET('/v1/jobs/{id}', { params: { path: { id }, query: { wait: 50 } }, signal }));
  if (job.recipe !== 'wavecal' && job.recipe !== 'locate_lines')
    throw new Error(`Lines are located for a job of wavecal, and this is one of ${job.recipe}.`);
  if (job.inputs.length === 0) throw new Error('This job has not run, so its arcs cannot be shown.');
  const { products } = await locate(job, { inspect: true, lamps: givenParameters(job).lamps });
  const bytes = await fetchBytes(`/v1/products/${products[0].id}/content`, { signal });
  return { job, desk: new Desk(new Locator(JSON.parse(new TextDecoder().decode(bytes)) as ArcSpectra)) };
}

export function LinesView({ params, query }: ViewProps): VNode {
  const arc = useLoad((signal) => openArc(params.id, signal), [params.id]);
  const [saved, setSaved] = useState<Job>();
  const saving = useAction();
  const night = query.get('night') ?? arc.data?.job.reductionId;
  const frames = arc.data?.job.inputs.filter(({ type }) => type === 'frame').map(({ name }) => name);
  const save = (job: Job, { locator }: Desk) =>
    saving.run(async () => {
      setSaved(undefined);
      setSaved(await locate(job, locator.parameters()));
      scrollTo(0, 0);
    });
  return (
    <Page
      title="Locate lines"
      subtitle={frames?.join(', ')}
      actions={night && <a href={`/nights/${encodeURIComponent(night)}`}>Back to the night</a>}
    >
      <ErrorNote error={saving.error} />
      {saved && <SavedNote job={saved} night={night} />}
      <Loaded state={arc}>
        {({ job, desk }) => <Workbench desk={desk} busy={saving.busy} save={() => save(job, desk)} />}
      </Loaded>
    </Page>
  );
}
