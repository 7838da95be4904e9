import type { VNode } from 'preact';
import type { Schemas } from '../api.js';

/** A verdict, or the status of a job. */
export function Verdict({ verdict }: { verdict: Schemas['Product']['verdict'] | Schemas['Job']['status'] }): VNode {
  return <span class={`badge ${verdict}`}>{verdict}</span>;
}

export function Reasons({ reasons = [] }: { reasons?: readonly Schemas['Reason'][] }): VNode | null {
  if (reasons.length === 0) return null;
  return (
    <ul class="reasons">
      {reasons.map(({ code, message }) => (
        <li>
          {message} <code>{code}</code>
        </li>
      ))}
    </ul>
  );
}
