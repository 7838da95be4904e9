import { dirname, join } from 'node:path';
import { isSingleOrder, type Report } from '../planner/report.js';
import { formatRows } from '../recipes/help-text.js';
import { printable } from './progress-bar.js';

/** Nothing wraps, so that a row stays one line in a pipe. */
export function formatTable(rows: string[][]): string {
  const padded = rows.map((row) => [...row.map(printable), '']);
  return `${formatRows(padded, { indent: 0 })}\n`;
}

export const counted = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`;

export function formatSpectra({ spectra, steps }: Report, out: string): string {
  if (spectra.length === 0) return '';
  const orders = spectra.filter((spectrum) => isSingleOrder(spectrum, { steps }));
  const listed = spectra.filter((spectrum) => !orders.includes(spectrum));
  const rows = listed.map(({ target = '', slit, position, snr, verdict, file, fluxFile }) => {
    const own = orders.filter((order) => dirname(order.file) === dirname(file));
    return [
      target,
      own.length > 0 ? `0, and orders ${own[0].slit} to ${own[own.length - 1].slit}` : String(slit),
      position.toFixed(1),
      snr.toFixed(1),
      verdict,
      join(out, file),
      fluxFile ? join(out, fluxFile) : 'none',
    ];
  });
  for (const { tag, quality, verdict, file } of steps.flatMap(({ products }) => products)) {
    if (tag === 'COADD_SPECTRUM')
      rows.push(['(combined)', '', '', Number(quality.snr).toFixed(1), verdict, join(out, file), '']);
  }
  return formatTable([['Target', 'Slit', 'Position', 'S/N', 'Verdict', 'File', 'Fluxes'], ...rows]);
}

/** Each warning once, with the steps that it concerns. */
export function warningLines({ steps }: Report): string[] {
  const concerned = new Map<string, Set<string>>();
  for (const { id, recipe, status, reasons, products: all } of steps) {
    if (status !== 'succeeded') continue;
    // An echelle exposure's own warnings sum up those of its orders.
    const products = recipe === 'echelle_extract' ? [] : all;
    for (const { message } of [...reasons, ...products.flatMap((product) => product.reasons)]) {
      // A warning that has been through a FITS header has lost its typographic apostrophes.
      const text = message.replace(/(?<=\w)'/g, '’');
      concerned.set(text, (concerned.get(text) ?? new Set<string>()).add(id));
    }
  }
  return [...concerned].map(([message, ids]) => {
    const [first] = ids;
    return `Warning (${first}${ids.size > 1 ? ` and ${ids.size - 1} more` : ''}): ${message}`;
  });
}

export function refusalLines(refused: Report['refused']): string[] {
  return refused.map(({ frame, step, slit, code, message }) => {
    const subject = [frame ?? step, slit === undefined ? undefined : `slit ${slit}`].filter(Boolean).join(', ');
    return `${code === 'step-failed' ? 'Failed' : 'Refused'}${subject && ` (${subject})`}: ${message}`;
  });
}

/** Each reason once. */
export function noFluxLines({ spectra }: Report): string[] {
  return [...new Set(spectra.flatMap(({ noFlux }) => (noFlux ? `No fluxes: ${noFlux.message}` : [])))];
}
