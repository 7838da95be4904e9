import type { Image } from '../../numeric/image.js';
import { median, robustSigma } from '../../numeric/statistics.js';
import type { WavelengthGrid } from '../rectify/layout.js';

export interface LineResolution {
  wavelength: number;
  /** In Angstrom: the median over the rows, and the scatter about it. NaN if no row shows the line. */
  fwhm: number;
  fwhmRms: number;
  /** The wavelength over the width. */
  resolution: number;
  resolutionRms: number;
  rows: number;
}

export interface ResolutionOptions {
  /** Rows in which the line reaches this level are left out. */
  saturation?: number;
  /** The least height above the background. */
  minHeight?: number;
  /** The widest line that is looked for, in bins. */
  maxWidth?: number;
}

/** How far from its wavelength, in bins, a line's highest pixel may lie. */
const SEARCH = 2;

/** The full width at half height of the line near a bin; NaN if it is faint, saturated, blended or cut off. */
function widthAt(row: Float32Array, bin: number, options: Required<ResolutionOptions>): number {
  const { saturation, minHeight, maxWidth } = options;
  if (bin - SEARCH - maxWidth < 0 || bin + SEARCH + maxWidth >= row.length) return NaN;
  let peak = bin;
  for (let i = bin - SEARCH; i <= bin + SEARCH; i++) if (row[i] > row[peak]) peak = i;
  let background = Infinity;
  for (let i = peak - maxWidth; i <= peak + maxWidth; i++) if (row[i] < background) background = row[i];
  const before = row[peak - 1];
  const after = row[peak + 1];
  if (!(row[peak] < saturation && row[peak] - background > minHeight && row[peak] >= Math.max(before, after)))
    return NaN;
  // The top of the parabola through three pixels, as the highest alone is low by the line's phase.
  const top = row[peak] + ((after - before) ** 2 / (8 * (2 * row[peak] - before - after)) || 0);
  const half = (top + background) / 2;
  let width = 0;
  for (let side = -1; side <= 1; side += 2) {
    let k = 1;
    while (k < maxWidth && row[peak + side * k] > half) {
      if (row[peak + side * k] > top + 0.05 * (top - background)) return NaN;
      k++;
    }
    const inner = row[peak + side * (k - 1)];
    const outer = row[peak + side * k];
    if (!(outer <= half)) return NaN;
    width += k - 1 + (inner - half) / (inner - outer);
  }
  return width;
}

/** The width of one line over all rows of a rectified arc. */
export function lineResolution(
  { width, height, data }: Image,
  { start, step }: WavelengthGrid,
  wavelength: number,
  { saturation = Infinity, minHeight = 50, maxWidth = 20 }: ResolutionOptions = {},
): LineResolution {
  const bin = Math.floor((wavelength - start) / step);
  const limits = { saturation, minHeight, maxWidth };
  const widths = Float64Array.from({ length: height }, (_, y) =>
    widthAt(data.subarray(y * width, (y + 1) * width), bin, limits),
  ).filter(Number.isFinite);
  const [fwhm, fwhmRms] = [step * median(widths), step * robustSigma(widths)];
  const resolution = wavelength / fwhm;
  return { wavelength, fwhm, fwhmRms, resolution, resolutionRms: (resolution * fwhmRms) / fwhm, rows: widths.length };
}

export function resolutionTable(
  arc: Image,
  grid: WavelengthGrid,
  wavelengths: readonly number[],
  options?: ResolutionOptions,
): LineResolution[] {
  return wavelengths.map((wavelength) => lineResolution(arc, grid, wavelength, options));
}
