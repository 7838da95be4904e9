import { findColumn, type Hdu, numericColumn } from '../../formats/index.js';
import { extensionNamed } from '../../recipes/products/product-file.js';
import type { Canvas } from '../draw/canvas.js';
import { INK } from '../draw/palette.js';
import { createFigure, Panel, rangeOf } from '../draw/panel.js';

const HEIGHT = 220;

/** The width of every slit's LSF against wavelength, and those of Gaussians through the lines. */
export function drawLsf(hdus: readonly Hdu[], title: string): Canvas {
  const [curves, lines] = ['RESOLUTION', 'LINES'].map((name) => extensionNamed(hdus, name, 'table').readTable());
  const [ids, wave, fwhm] = ['SLITID', 'WAVE', 'FWHM'].map((name) => numericColumn(curves, name));
  const [low, high] = rangeOf(fwhm, 0);
  const panel = new Panel(
    createFigure(HEIGHT, title, { LSF: INK.data, 'Gaussian of a line': INK.faint, 'left out': INK.error }),
    0,
    HEIGHT,
    { range: rangeOf(wave, 0.01), label: 'Wavelength (Angstrom)' },
    { range: [0.8 * low, 1.2 * high], label: 'FWHM (Angstrom)' },
  );
  const [places, widths] = ['WAVE', 'FWHM'].map((name) => numericColumn(lines, name));
  const statuses = findColumn(lines, 'STATUS')?.values;
  places.forEach(
    (at, i) => widths[i] > 0 && panel.dot(at, widths[i], statuses?.[i] === 'used' ? INK.faint : INK.error),
  );
  for (const id of new Set(ids))
    panel.line(
      wave,
      fwhm.map((value, i) => (ids[i] === id ? value : NaN)),
      INK.data,
    );
  return panel.canvas;
}
