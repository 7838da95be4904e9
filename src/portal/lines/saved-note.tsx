import type { VNode } from 'preact';
import type { Schemas } from '../api.js';
import { Reasons, Verdict } from '../ui/index.js';

export function SavedNote({ job, night }: { job: Schemas['Job']; night?: string }): VNode {
  const { verdict = 'good', reasons = [], refused = [], products } = job;
  const [solution] = products;
  return (
    <div class={`note ${verdict}`} role="status">
      <div class="spread">
        <p>
          <Verdict verdict={verdict} /> Saved as <a href={`/products/${solution.id}`}>{solution.name}</a>. Reductions of
          these arcs now use it.
        </p>
        {night && (
          <a class="button primary" href={`/plan?night=${encodeURIComponent(night)}`}>
            Reduce the night again
          </a>
        )}
      </div>
      <Reasons
        reasons={[
          ...reasons,
          ...refused.map(({ slit, code, message }) => ({ code, message: `Slit ${slit}: ${message}` })),
        ]}
      />
    </div>
  );
}
