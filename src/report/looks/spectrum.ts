import { findColumn, type Hdu, numericColumn } from '../../formats/index.js';
import { median } from '../../numeric/statistics.js';
import { readSpectrumProduct } from '../../recipes/products/read-spectrum.js';
import { isBad } from '../../spectro/detector/mask.js';
import type { Canvas } from '../draw/canvas.js';
import { INK } from '../draw/palette.js';
import { createFigure, Panel, PLOT_WIDTH, type Range, rangeOf } from '../draw/panel.js';

const HEIGHT = 220;
/** Rows this many times noisier than most, as at the ends of a response, do not set the scale. */
const NOISY = 4;

/** Means of the finite values in each run of `size`. */
function binned(values: Float64Array, size: number): Float64Array {
  const means = new Float64Array(Math.ceil(values.length / size));
  for (let k = 0; k < means.length; k++) {
    let sum = 0;
    let count = 0;
    for (let i = k * size; i < Math.min(values.length, (k + 1) * size); i++) {
      if (!Number.isFinite(values[i])) continue;
      sum += values[i];
      count++;
    }
    means[k] = sum / count;
  }
  return means;
}

/** Holds zero, the usual error, and every value that is well measured. */
function scaleOf(values: Float64Array, errors: Float64Array): Range {
  const usual = median(errors.filter(Number.isFinite));
  const shown = [0, usual];
  for (let i = 0; i < values.length; i++)
    if (errors[i] <= NOISY * usual || values[i] > 10 * errors[i]) shown.push(values[i]);
  return rangeOf(shown);
}

export function drawSpectrum(hdus: readonly Hdu[], title: string): Canvas {
  const { spectrum, unit, medium, frame } = readSpectrumProduct(hdus);
  const { wave, flux, error, quality } = spectrum;
  const masked: number[] = [];
  for (let i = 0; i < wave.length; i++) if (isBad(quality[i])) masked.push(i);
  for (const i of masked) flux[i] = error[i] = NaN;
  const size = Math.ceil(wave.length / PLOT_WIDTH);
  const [waves, fluxes, errors] = [wave, flux, error].map((values) => binned(values, size));

  const canvas = createFigure(HEIGHT, title, {
    ...(size > 1 ? { flux: INK.faint, [`mean of ${size}`]: INK.data } : { flux: INK.data }),
    error: INK.error,
    masked: INK.masked,
  });
  const x = { range: rangeOf(wave, 0), label: `Wavelength (Angstrom, ${medium}, ${frame})` };
  const panel = new Panel(canvas, 0, HEIGHT, x, { range: scaleOf(fluxes, errors), label: unit });
  for (const i of masked) panel.shade(wave[i], wave[Math.min(i + 1, wave.length - 1)], INK.masked);
  panel.line(wave, flux, INK.faint);
  panel.line(waves, errors, INK.error);
  panel.line(waves, fluxes, INK.data);
  return canvas;
}

/** A panel for each Stokes parameter that was measured. */
export function drawStokes(hdus: readonly Hdu[], title: string): Canvas | undefined {
  const table = hdus.find((hdu) => hdu.type === 'table')?.readTable();
  if (!table) return undefined;
  const names = ['Q', 'U', 'V'].filter((name) => findColumn(table, name));
  const wave = numericColumn(table, 'WAVE');
  const step = 130;
  const canvas = createFigure(step * names.length, title, { value: INK.data, error: INK.error });
  names.forEach((name, k) => {
    const [values, errors] = [name, `${name}_ERR`].map((column) => numericColumn(table, column));
    const x = { range: rangeOf(wave, 0), label: k === names.length - 1 ? 'Wavelength (Angstrom)' : '' };
    const panel = new Panel(canvas, k * step + 10, step - 10, x, {
      range: scaleOf(values, errors),
      label: `${name} / I`,
    });
    panel.line(wave, errors, INK.error);
    panel.line(wave, values, INK.data);
  });
  return canvas;
}
