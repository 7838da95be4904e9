import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Section, Verdict } from '../ui/index.js';
import { listed } from '../words.js';
import type { Problem } from './problems.js';

const SHOWN_AT_FIRST = 4;

export function ProblemList({ problems }: { problems: Problem[] }): VNode | null {
  const [all, setAll] = useState(false);
  if (problems.length === 0) return null;
  const more = problems.length > SHOWN_AT_FIRST && (
    <button class="small" aria-expanded={all} onClick={() => setAll(!all)}>
      {all ? 'Show fewer' : `Show all ${problems.length}`}
    </button>
  );
  return (
    <Section title="Needs a look" aside={more}>
      {problems
        .slice(0, all ? undefined : SHOWN_AT_FIRST)
        .map(({ verdict, code, message, where, advice, action, href }) => (
          <div key={message} class={`note problem ${verdict}`}>
            <div>
              <p>
                <Verdict verdict={verdict} /> {message}
              </p>
              <p class="muted">
                {advice}{' '}
                <code>
                  {code} in {listed(where, where.length > 2 ? 1 : 2)}
                </code>
              </p>
            </div>
            <a class="button small" href={href}>
              {action}
            </a>
          </div>
        ))}
    </Section>
  );
}
