import type { VNode } from 'preact';
import { groupBy } from '../../numeric/group-by.js';
import type { Schemas } from '../api.js';
import { Section } from '../ui/index.js';
import { distinct, listed } from '../words.js';
import type { SkippedFile } from './drafts.js';

type Plan = Schemas['Plan'];

/** What is missing or doubtful, each cause once. */
export function PlanDoubts({ plan, skipped = [] }: { plan: Plan; skipped?: SkippedFile[] }): VNode | null {
  const doubts = groupBy(
    [
      ...plan.refused.map(({ message, frame }) => ({
        tone: 'refused',
        label: 'Cannot be reduced',
        message,
        where: frame,
      })),
      ...(plan.missing ?? []).map(({ message, frame }) => ({
        tone: 'warning',
        label: 'Missing',
        message,
        where: frame,
      })),
      ...plan.steps.flatMap(({ id, warnings }) =>
        warnings.map(({ message }) => ({ tone: 'warning', label: 'Caution', message, where: id })),
      ),
      ...skipped.map(({ name, why }) => ({ tone: '', label: 'Not uploaded', message: why, where: name })),
    ],
    ({ message }) => message,
  );
  if (doubts.length === 0) return <p class="note good">Nothing is missing.</p>;
  return (
    <Section title="Before you run">
      {doubts.map(([message, all]) => (
        <div class={`note ${all[0].tone}`}>
          <p>
            <strong>{all[0].label}.</strong> {message}
          </p>
          <p class="muted">
            {listed(distinct(all.filter(({ label }) => label === all[0].label).map(({ where }) => where)), 12)}
          </p>
        </div>
      ))}
    </Section>
  );
}

export function PlanSteps({ plan }: { plan: Plan }): VNode {
  const names = new Map(plan.frames.map(({ id, name }) => [id, name]));
  return (
    <Section title="Steps and their calibrations">
      {plan.steps.length === 0 && <p class="muted">These frames give nothing to run.</p>}
      {plan.steps.map(({ id, inputs }) => (
        <div key={id} class="entry">
          <h3>{id}</h3>
          <dl class="facts">
            {groupBy(inputs, ({ tag }) => tag).map(([tag, tagged]) => (
              <>
                <dt>
                  <code>{tag}</code>
                </dt>
                <dd>
                  {listed(
                    tagged.flatMap(({ frame }) => (frame ? (names.get(frame) ?? frame) : [])),
                    6,
                  )}
                  {tagged.map(
                    ({ step, product, name, why }) =>
                      (step ?? product) && (
                        <p>
                          {step ?? <a href={`/products/${product}`}>{name}, from the catalog</a>}
                          <br />
                          <span class="muted">{why}</span>
                        </p>
                      ),
                  )}
                </dd>
              </>
            ))}
          </dl>
        </div>
      ))}
      {plan.detectors?.map(({ label, guesses }) => (
        <details class="entry">
          <summary>What was worked out about {label}</summary>
          <dl class="facts">
            {guesses.map(({ what, value, why }) => (
              <>
                <dt>{what}</dt>
                <dd>
                  {value} <span class="muted">{why}</span>
                </dd>
              </>
            ))}
          </dl>
        </details>
      ))}
    </Section>
  );
}
