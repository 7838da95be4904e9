import type { ComponentChildren, VNode } from 'preact';
import { shown } from '../words.js';

interface TableProps {
  label: string;
  /** A heading that ends in # is set to the right, for numbers. */
  headings: readonly string[];
  /** On a phone, each row becomes a card. */
  cards?: boolean;
  children: ComponentChildren;
}

export function Table({ label, headings, cards, children }: TableProps): VNode {
  return (
    <div class="scroll" role="group" aria-label={label} tabIndex={0}>
      <table class={cards ? 'cards' : undefined}>
        <thead>
          <tr>
            {headings.map((heading) => (
              <th class={heading.endsWith('#') ? 'number' : undefined}>{heading.replace(/#$/, '')}</th>
            ))}
          </tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </div>
  );
}

export function Section(props: { title: string; aside?: ComponentChildren; children: ComponentChildren }): VNode {
  return (
    <section class="panel stack">
      <div class="spread">
        <h2>{props.title}</h2>
        {props.aside}
      </div>
      {props.children}
    </section>
  );
}

/** Names and values, with the meaning of each where it is known. */
export function Facts({ values, meanings = {} }: { values: object; meanings?: Record<string, unknown> }): VNode {
  const entries = Object.entries(values).filter(([, value]) => value !== undefined);
  if (entries.length === 0) return <p class="muted">None.</p>;
  return (
    <dl class="facts">
      {entries.map(([name, value]) => (
        <>
          <dt>{name}</dt>
          <dd>
            {shown(value)} {typeof meanings[name] === 'string' && <span class="muted">{meanings[name]}</span>}
          </dd>
        </>
      ))}
    </dl>
  );
}
