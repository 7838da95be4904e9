import type { VNode } from 'preact';
import { groupBy } from '../../numeric/group-by.js';
import { hasEnded } from '../../client/waiting.js';
import { client, dataOf, type Schemas } from '../api.js';
import { Figures } from '../catalog/figures.js';
import { ProductTable } from '../catalog/product-table.js';
import { useLive } from '../night/live.js';
import { findsLines } from '../night/remedies.js';
import type { ViewProps } from '../routes.js';
import { ActionButton, Loaded, Page, Reasons, Section, useLoad, Verdict } from '../ui/index.js';
import { utc } from '../words.js';

function Details({ job, reload }: { job: Schemas['Job']; reload(): void }): VNode {
  const { id, recipe, step, reductionId, verdict, inputs, products } = job;
  const { status, progress, message } = useLive('job', job, reload)[id] ?? job;
  const ended = hasEnded(job.status);
  const reasons = job.error ? [job.error] : [...(job.refused ?? []), ...(job.reasons ?? [])];
  const cancel = () => client.POST('/v1/jobs/{id}/cancel', { params: { path: { id } } }).finally(reload);
  return (
    <Page
      title={step ?? recipe}
      subtitle={
        <>
          <span role="status">
            <Verdict verdict={verdict ?? status} />
          </span>{' '}
          Recipe {recipe} · submitted {utc(job.createdAt)} UTC
        </>
      }
      actions={
        <>
          {reductionId && (
            <a class="button" href={`/nights/${reductionId}`}>
              Its night
            </a>
          )}
          {verdict && findsLines(recipe) && (
            <a class="button" href={`/lines/${id}${reductionId ? `?night=${reductionId}` : ''}`}>
              Lines
            </a>
          )}
          {ended ? (
            <a class="button primary" href={`/recipes/${recipe}?job=${id}`}>
              Change and run again
            </a>
          ) : (
            <ActionButton action={cancel}>Cancel</ActionButton>
          )}
        </>
      }
    >
      {!ended && (
        <Section title="Progress">
          <progress aria-label="Progress of the job" value={progress} />
          <p class="muted">{message ?? 'Waiting for its turn.'}</p>
        </Section>
      )}
      {reasons.length > 0 && (
        <div class={`note ${job.error ? 'refused' : 'warning'}`}>
          <Reasons reasons={reasons} />
        </div>
      )}
      <Section title="Products">
        <ProductTable products={products} none={ended ? 'It made none.' : 'None yet.'} />
      </Section>
      <Section title="Inputs">
        <dl class="facts">
          {groupBy(inputs, ({ tag }) => tag).map(([tag, tagged]) => (
            <>
              <dt>
                <code>{tag}</code>
              </dt>
              <dd class="row">
                {tagged.map((input) => (
                  <a href={`/${input.type}s/${input.id}`}>{input.name}</a>
                ))}
              </dd>
            </>
          ))}
        </dl>
      </Section>
      <Figures {...job} />
    </Page>
  );
}

export function JobView({ params: { id } }: ViewProps): VNode {
  const state = useLoad((signal) => dataOf(client.GET('/v1/jobs/{id}', { params: { path: { id } }, signal })), [id]);
  return <Loaded state={state}>{(job) => <Details job={job} reload={state.reload} />}</Loaded>;
}
