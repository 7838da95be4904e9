import type { VNode } from 'preact';
import type { ProgressEvent } from '../../client/index.js';
import { hasEnded } from '../../client/waiting.js';
import { client, dataOf, download, type Schemas } from '../api.js';
import { ProductTable } from '../catalog/product-table.js';
import { describeNight } from '../plan/describe-night.js';
import type { ViewProps } from '../routes.js';
import { ActionButton, Loaded, Page, Section, Table, useLoad, Verdict } from '../ui/index.js';
import { useLive } from './live.js';
import { ProblemList } from './problem-list.js';
import { type Night, problemsOf } from './problems.js';
import { findsLines } from './remedies.js';
import { SpectraTable, type SpectrumRow, spectrumRows } from './spectra-table.js';

async function loadNight(id: string, signal: AbortSignal): Promise<Night> {
  const options = { params: { path: { id } }, signal };
  const reduction = await dataOf(client.GET('/v1/reductions/{id}', options));
  const [plan, report] = await Promise.all([
    dataOf(client.GET('/v1/reductions/{id}/plan', options)),
    hasEnded(reduction.status) ? dataOf(client.GET('/v1/reductions/{id}/report', options)) : undefined,
  ]);
  return { reduction, plan, report };
}

function StepRow({ job, event }: { job: Schemas['JobSummary']; event?: ProgressEvent }): VNode {
  const { status, progress, message } = hasEnded(job.status) ? job : (event ?? job);
  const seconds = (Date.parse(job.finishedAt ?? '') - Date.parse(job.startedAt ?? '')) / 1000;
  return (
    <tr>
      <td class="name lead">
        <a href={`/jobs/${job.id}`}>{job.step}</a>
      </td>
      <td>
        <Verdict verdict={job.verdict ?? status} />
      </td>
      <td class="muted wide">
        {status === 'running' && (
          <>
            <progress aria-label={`Progress of ${job.step}`} value={progress} />
            {message}
          </>
        )}
        {job.cachedFrom ? 'Reused from an earlier run' : seconds >= 0 && `${seconds.toFixed(1)} s`}
      </td>
      <td class="number">
        {findsLines(job.recipe) && job.verdict && (
          <a class="button small" href={`/lines/${job.id}?night=${job.reductionId}`}>
            Lines
          </a>
        )}
      </td>
    </tr>
  );
}

function Tally({ rows }: { rows: SpectrumRow[] }): VNode {
  const count = (verdict: string) => rows.filter((row) => row.verdict === verdict).length;
  const figures = [
    ['', rows.filter(({ product }) => product).length, 'Spectra'],
    ['good', count('good'), 'Good'],
    ['warning', count('warning'), 'With warnings'],
    ['refused', count('refused'), 'Slits refused'],
  ] as const;
  return (
    <div class="tally">
      {figures.map(([tone, figure, label]) => (
        <p class={`panel ${figure > 0 ? tone : ''}`}>
          <strong>{figure}</strong> <span class="muted">{label}</span>
        </p>
      ))}
    </div>
  );
}

function Glance({ night, reload }: { night: Night; reload(): void }): VNode {
  const { reduction, plan } = night;
  const { id, status, jobs, products } = reduction;
  const live = useLive('reduction', reduction, reload);
  const ended = hasEnded(status);
  const { title, about } = describeNight(plan);
  const rows = spectrumRows(night);
  const cancel = () => client.POST('/v1/reductions/{id}/cancel', { params: { path: { id } } }).finally(reload);
  const steps = (
    <Section title="Steps">
      {!ended && <progress aria-label="Progress of the reduction" value={live[id]?.progress ?? reduction.progress} />}
      <Table label="Steps" headings={['Step', 'State', ended ? 'Time' : 'Progress', 'Open#']} cards>
        {jobs.map((job) => (
          <StepRow key={job.id} job={job} event={live[job.id]} />
        ))}
      </Table>
    </Section>
  );
  return (
    <Page
      title={title}
      subtitle={
        <>
          {about}{' '}
          <span role="status">
            <Verdict verdict={ended ? status : (live[id]?.status ?? status)} />
          </span>
        </>
      }
      actions={
        ended ? (
          <>
            <a class="button" href={`/plan?night=${id}`}>
              Change and run again
            </a>
            {!reduction.deletedAt && (
              <ActionButton class="primary" action={() => download(`/v1/reductions/${id}/archive`)}>
                Download all
              </ActionButton>
            )}
          </>
        ) : (
          <ActionButton action={cancel}>Cancel</ActionButton>
        )
      }
    >
      {reduction.deletedAt && <p class="note warning">This reduction has been deleted. Only its record is left.</p>}
      {ended ? rows.length > 0 && <Tally rows={rows} /> : steps}
      <ProblemList problems={problemsOf(night)} />
      <SpectraTable
        rows={rows}
        none={ended ? 'This reduction gave no spectrum.' : 'Spectra appear here as they are extracted.'}
      />
      {ended && steps}
      <details class="panel">
        <summary>
          <strong>All {products.length} products</strong>
        </summary>
        <ProductTable products={products} none="None." />
      </details>
    </Page>
  );
}

export function NightView({ params: { id } }: ViewProps): VNode {
  const state = useLoad((signal) => loadNight(id, signal), [id]);
  return <Loaded state={state}>{(night) => <Glance night={night} reload={state.reload} />}</Loaded>;
}
