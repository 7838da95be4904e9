import { groupsOf } from '../../numeric/group-by.js';
import type { Report } from '../../planner/report.js';
import type { Reason, Verdict } from '../../spectro/verdict.js';
import { html, type Html } from '../html.js';
import { badge } from './parts.js';

interface Problem extends Reason {
  verdict: Verdict;
  where: string;
}

const MOST_PLACES = 8;

const place = (name: string | undefined, slit?: number) =>
  [name, slit === undefined ? '' : `slit ${slit}`].filter(Boolean).join(' ');

/** Refusals come first. */
function problemsOf({ refused, steps, spectra, frames }: Report): Problem[] {
  const refusals = refused.map(({ code, message, frame, step, slit }): Problem => {
    return { code, message, verdict: 'refused', where: place(frame ?? step, slit) };
  });
  const warning =
    (where: string) =>
    (reason: Reason): Problem => ({ ...reason, verdict: 'warning', where });
  const unused = frames.filter(({ name, kind }) => kind === 'unknown' && !refused.some(({ frame }) => frame === name));
  return [
    ...refusals,
    ...steps
      .filter(({ status }) => status === 'succeeded')
      .flatMap((step) => [step, ...step.products].flatMap(({ reasons }) => reasons.map(warning(step.id)))),
    ...spectra.flatMap(({ noFlux, frame }) => (noFlux ? warning(frame)(noFlux) : [])),
    ...unused.map(({ name, why }) => warning(name)({ code: 'not-reduced', message: why })),
  ];
}

function statement(alike: readonly Problem[]): Html {
  const places = [...new Set(alike.map(({ where }) => where).filter(Boolean))];
  const more = places.length > MOST_PLACES ? ` and ${places.length - MOST_PLACES} more` : '';
  return html`<p>
    ${alike[0].message} <br /><span class="muted">Affects: ${places.slice(0, MOST_PLACES).join(', ')}${more}</span>
  </p>`;
}

/** One box for each kind of problem, however many slits have it. */
export function problemList(report: Report): Html[] {
  return groupsOf(problemsOf(report), ({ verdict, code }) => `${verdict} ${code}`).map((kind) => {
    const [{ verdict, code }] = kind;
    const [first, ...others] = groupsOf(kind, ({ message }) => message).map(statement);
    const rest =
      others.length > 1
        ? html`<details>
            <summary>${others.length} more of this kind</summary>
            ${others}
          </details>`
        : others;
    return html`<article class="problem ${verdict}">
      <h3>${badge(verdict)} ${code}</h3>
      ${first}${rest}
    </article>`;
  });
}
