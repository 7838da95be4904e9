import type { QualityFigures } from '../../recipes/recipe.js';
import type { Verdict } from '../../spectro/verdict.js';
import { type Fragment, html, type Html } from '../html.js';

export const SEVERITY: Record<Verdict, number> = { refused: 0, warning: 1, good: 2 };

/** Other figures are named after their keys. */
const LABELS: Record<string, string> = {
  level: 'Level (adu)',
  readNoise: 'Read noise (e⁻)',
  rmsPixels: 'Rms (pixel)',
  tiltRmsPixels: 'Rms of the tilt (pixel)',
  dispersion: 'Dispersion (Å/pixel)',
  center: 'Centre (Å)',
  fwhmAngstrom: 'Line width (Å)',
  shortest: 'Trusted from (Å)',
  longest: 'Trusted to (Å)',
  snr: 'S/N a pixel',
  fwhmPixels: 'Object width (pixel)',
  flexurePixels: 'Flexure (pixel)',
  skyChi: 'Sky scatter / noise',
};

const labelOf = (key: string): string =>
  LABELS[key] ?? key[0].toUpperCase() + key.slice(1).replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

/** A figure that came through JSON may be null. */
export function formatFigure(value: number | string | null | undefined): string {
  if (typeof value === 'string') return value;
  if (typeof value !== 'number' || !Number.isFinite(value)) return '–';
  return String(Math.abs(value) >= 100 ? Math.round(value) : Number(value.toPrecision(3)));
}

export const badge = (verdict: Verdict): Html => html`<span class="verdict ${verdict}">${verdict}</span>`;

export const fileLink = (file: string, text = file.slice(file.indexOf('/') + 1)): Html =>
  html`<a href="./${file.split('/').map(encodeURIComponent).join('/')}">${text}</a>`;

export function figureList(quality: QualityFigures): Html {
  const rows = Object.entries(quality).map(
    ([key, value]) =>
      html`<dt>${labelOf(key)}</dt>
        <dd>${formatFigure(value)}</dd>`,
  );
  return html`<dl>${rows}</dl>`;
}

export function table(name: string, headings: readonly string[], rows: readonly Fragment[][]): Html {
  const head = headings.map((heading) => html`<th scope="col">${heading}</th>`);
  const body = rows.map(
    (cells) =>
      html`<tr>
        ${cells.map((cell) => html`<td>${cell}</td>`)}
      </tr>`,
  );
  return html`<div class="scroll" role="group" aria-label="${name}" tabindex="0">
    <table>
      <thead>
        <tr>
          ${head}
        </tr>
      </thead>
      <tbody>
        ${body}
      </tbody>
    </table>
  </div>`;
}
