import { type Fragment, html, type Html } from '../report/html.js';

export { html, Html } from '../report/html.js';

export function table(headings: readonly string[], rows: readonly Fragment[][]): Html {
  if (rows.length === 0) return html`<p>None yet.</p>`;
  const head = headings.map((heading) => html`<th>${heading}</th>`);
  const body = rows.map(
    (cells) =>
      html`<tr>
        ${cells.map((cell) => html`<td>${cell}</td>`)}
      </tr>`,
  );
  return html`<table>
    <tr>
      ${head}
    </tr>
    ${body}
  </table>`;
}
