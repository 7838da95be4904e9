import { type Hdu, numericColumn } from '../../formats/index.js';
import { evaluatePolynomial } from '../../numeric/polynomial.js';
import { rms } from '../../numeric/statistics.js';
import { extensionNamed } from '../../recipes/products/product-file.js';
import { readSolution } from '../../recipes/products/solution-file.js';
import type { Canvas } from '../draw/canvas.js';
import { INK } from '../draw/palette.js';
import { createFigure, Panel, rangeOf } from '../draw/panel.js';

const [ARC_HEIGHT, GAP, RESIDUAL_HEIGHT] = [220, 14, 100];
const LABEL = { width: 11, length: 46 };

/** The arc of the middle slit with its lines named, above the residuals of every slit. */
export function drawSolution(hdus: readonly Hdu[], title: string): Canvas {
  const { solutions } = readSolution(hdus);
  const row = solutions.length >> 1;
  const { slit, dispersion, valid } = solutions[row];
  const arc = extensionNamed(hdus, 'ARC', 'image').readValues({ start: row, end: row + 1 });
  const table = extensionNamed(hdus, 'LINES', 'table').readTable();
  const [slits, places, waves, residuals, used] = ['SLITID', 'X', 'WAVE', 'RESIDUAL', 'USED'].map((name) =>
    numericColumn(table, name),
  );
  const wave = arc.subarray(slit.start, slit.end).map((_, i) => evaluatePolynomial(dispersion, slit.start + i));
  const root = arc.subarray(slit.start, slit.end).map((flux) => Math.sqrt(Math.max(0, flux)));
  const fitted = residuals.filter((_, i) => used[i]);

  const about = `${solutions.length > 1 ? `, slit ${slit.id}` : ''}, rms ${rms(fitted).toFixed(3)} pixel`;
  const key = { 'in the fit': INK.data, 'left out': INK.rejected, 'not trusted': INK.masked };
  const canvas = createFigure(ARC_HEIGHT + GAP + RESIDUAL_HEIGHT, title + about, key);
  const range = rangeOf([...wave, ...waves], 0.005);
  const tallest = (rangeOf(root, 0)[1] * ARC_HEIGHT) / (ARC_HEIGHT - LABEL.length - 14);
  const upper = new Panel(
    canvas,
    0,
    ARC_HEIGHT,
    { range, label: '' },
    { range: [0, tallest], label: 'Square root of adu' },
  );
  const trusted = rangeOf(
    valid.map((x) => evaluatePolynomial(dispersion, x)),
    0,
  );
  const covered = rangeOf(wave, 0);
  if (trusted[0] > covered[0]) upper.shade(covered[0], trusted[0], INK.masked);
  if (trusted[1] < covered[1]) upper.shade(trusted[1], covered[1], INK.masked);
  upper.line(wave, root, INK.data);

  const heightOf = (line: number) => root[Math.round(places[line]) - slit.start];
  const labelled: number[] = [];
  const own = [...slits.keys()].filter((line) => slits[line] === slit.id);
  for (const line of own.sort((a, b) => heightOf(b) - heightOf(a))) {
    const [column, top] = [upper.column(waves[line]), upper.row(heightOf(line)) - 11];
    canvas.box(column, top, 1, 7, used[line] ? INK.axis : INK.rejected);
    if (labelled.some((other) => Math.abs(other - column) < LABEL.width)) continue;
    labelled.push(column);
    canvas.text(waves[line].toFixed(1), column - 4, top - 4, 0, true);
  }

  const reach = 1.3 * Math.max(0.01, ...rangeOf(fitted, 0).map(Math.abs));
  const x = { range, label: 'Wavelength (Angstrom, air)' };
  const lower = new Panel(canvas, ARC_HEIGHT + GAP, RESIDUAL_HEIGHT, x, {
    range: [-reach, reach],
    label: 'Residual (pixel)',
  });
  waves.forEach((at, line) => slits[line] !== slit.id && lower.dot(at, residuals[line], INK.faint));
  for (const line of own) lower.dot(waves[line], residuals[line], used[line] ? INK.data : INK.rejected, 5);
  return canvas;
}
