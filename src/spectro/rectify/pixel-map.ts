import { createImage, type Image } from '../../numeric/image.js';
import { interpolate } from '../../numeric/interpolate.js';
import { derivativeOf, evaluatePolynomial, samplePolynomial } from '../../numeric/polynomial.js';
import type { SlitSolution } from '../wavelength/slit-solution.js';
import { coordinateOfRow, rectifiedHeight, withRows, type PlacedSolution, type WavelengthGrid } from './layout.js';

/** Where evenly spaced wavelengths cross the centre of the slit; NaN beyond its spectrum. */
function centreColumns({ slit, dispersion }: SlitSolution, first: number, step: number, count: number): Float64Array {
  const origin = slit.start - 1;
  const wavelengths = samplePolynomial(dispersion, slit.end - slit.start + 2, origin);
  const columns = wavelengths.map((_, k) => origin + k);
  if (wavelengths[0] > wavelengths[wavelengths.length - 1]) {
    wavelengths.reverse();
    columns.reverse();
  }
  return Float64Array.from({ length: count }, (_, k) => {
    const wavelength = first + k * step;
    const inside = wavelength >= wavelengths[0] && wavelength <= wavelengths[wavelengths.length - 1];
    return inside ? interpolate(wavelengths, columns, wavelength) : NaN;
  });
}

/** For each of a slit's rectified rows, the detector x of the wavelengths `first`, `first + step` and so on. */
export function columnsByRow(solution: PlacedSolution, first: number, step: number, count: number): Float32Array {
  const { tilt, rows } = solution;
  const u = centreColumns(solution, first, step, count);
  const shifts = tilt.terms.map((term) => u.map((x) => evaluatePolynomial(term, x)));
  const slopes = tilt.terms.map(derivativeOf).map((term) => u.map((x) => evaluatePolynomial(term, x)));
  const columns = new Float32Array(count * rows.length);
  for (let row = 0; row < rows.length; row++) {
    const along = coordinateOfRow(solution, rows.position + row) / tilt.yScale;
    for (let k = 0; k < count; k++) {
      let shift = 0;
      let slope = 0;
      for (let power = shifts.length - 1; power >= 0; power--) {
        shift = shift * along + shifts[power][k];
        slope = slope * along + slopes[power][k];
      }
      // The tilt is a function of x, not of u: one Newton step solves x = u + tilt(x).
      columns[row * count + k] = u[k] + shift / (1 - slope);
    }
  }
  return columns;
}

export interface PixelMapOptions {
  /** Gives the departure from a dispersion that is linear at this wavelength, in place of x itself. */
  linearAt?: number;
}

/** The detector x of every pixel of the rectified image; 0 where a spectrum does not reach. */
export function pixelMap(
  solutions: readonly SlitSolution[],
  { start, step, count }: WavelengthGrid,
  { linearAt }: PixelMapOptions = {},
): Image {
  const placed = withRows(solutions);
  const map = createImage(count, rectifiedHeight(placed));
  for (const solution of placed) {
    const columns = columnsByRow(solution, start + step / 2, step, count);
    const { position, length } = solution.rows;
    const pivot = columns.subarray(0, count).reduce((best, x, k) => {
      const distance = (bin: number): number => Math.abs(start + (bin + 0.5) * step - (linearAt ?? 0));
      return Number.isFinite(x + columns[k - 1] + columns[k + 1]) && (best < 0 || distance(k) < distance(best))
        ? k
        : best;
    }, -1);
    for (let row = 0; row < length; row++) {
      const at = row * count + pivot;
      const level = linearAt === undefined ? 0 : columns[at];
      const slope = linearAt === undefined ? 0 : (columns[at + 1] - columns[at - 1]) / 2;
      for (let k = 0; k < count; k++) {
        map.data[(position + row) * count + k] = columns[row * count + k] - level - slope * (k - pivot) || 0;
      }
    }
  }
  return map;
}
