import { tiltRows } from '../../kernels/index.js';
import { createImage, type Image } from '../../numeric/image.js';
import { derivativeOf, evaluatePolynomial, samplePolynomial, type Polynomial } from '../../numeric/polynomial.js';
import { clamp, type Values } from '../../numeric/statistics.js';
import type { SlitSolution } from '../wavelength/slit-solution.js';
import {
  binCentre,
  coordinateOfRow,
  rectifiedHeight,
  wavelengthAtColumn,
  withRows,
  type PlacedSolution,
  type WavelengthGrid,
} from './layout.js';

/** The edges of the bins of a grid. */
export function binEdges({ start, step, count }: WavelengthGrid): Float64Array {
  return new Float64Array(count + 1).map((_, k) => start + k * step);
}

/** Where these wavelengths cross the centre of the slit; NaN beyond its spectrum. */
export function centreColumns({ slit, dispersion }: SlitSolution, wanted: Values): Float64Array {
  const origin = slit.start - 1;
  const wavelengths = samplePolynomial(dispersion, slit.end - slit.start + 2, origin);
  const columns = wavelengths.map((_, k) => origin + k);
  if (wavelengths[0] > wavelengths[wavelengths.length - 1]) {
    wavelengths.reverse();
    columns.reverse();
  }
  const found = new Float64Array(wanted);
  lookUp(wavelengths, columns, found);
  return found;
}

/** Replaces each value by its column, interpolated among rising wavelengths. Neighbouring values are found quickest. */
function lookUp(wavelengths: Float64Array, columns: Float64Array, values: Float64Array): void {
  const last = wavelengths.length - 1;
  for (let k = 0, i = 0; k < values.length; k++) {
    const at = values[k];
    values[k] = NaN;
    if (!(at >= wavelengths[0] && at <= wavelengths[last])) continue;
    while (i < last - 1 && wavelengths[i + 1] <= at) i++;
    while (wavelengths[i] > at) i--;
    values[k] =
      columns[i] + ((columns[i + 1] - columns[i]) * (at - wavelengths[i])) / (wavelengths[i + 1] - wavelengths[i]);
  }
}

function sampleInto(polynomial: Polynomial, u: Float64Array, into: Float32Array): void {
  for (let k = 0; k < u.length; k++) into[k] = evaluatePolynomial(polynomial, u[k]);
}

/** For each of a slit's rectified rows, the detector x of these wavelengths, counted from `origin`. */
export function columnsAt(solution: PlacedSolution, wavelengths: Values, origin = 0): Float32Array {
  const count = wavelengths.length;
  const { tilt, rows } = solution;
  const u = centreColumns(solution, wavelengths);
  const terms = new Float32Array(2 * tilt.terms.length * count);
  tilt.terms.forEach((term, power) => {
    sampleInto(term, u, terms.subarray(2 * power * count));
    sampleInto(derivativeOf(term), u, terms.subarray((2 * power + 1) * count));
  });
  const along = new Float64Array(rows.length).map((_, k) => coordinateOfRow(solution, rows.position + k) / tilt.yScale);
  return tiltRows(origin === 0 ? u : u.map((x) => x - origin), terms, along);
}

/** Writes the values less a straight line, and leaves `into` alone where they are NaN. */
function lessLine(values: Float32Array, level: number, slope: number, into: Float32Array): void {
  for (let k = 0; k < into.length; k++) {
    const value = values[k] - level - slope * k;
    if (!Number.isNaN(value)) into[k] = value;
  }
}

export interface PixelMapOptions {
  /** Gives the departure from a dispersion that is linear at this wavelength, in place of x itself. */
  linearAt?: number;
}

/** The detector x of every pixel of the rectified image; 0 where a spectrum does not reach. */
export function pixelMap(
  solutions: readonly SlitSolution[],
  grid: WavelengthGrid,
  { linearAt }: PixelMapOptions = {},
): Image {
  const { step, count } = grid;
  const placed = withRows(solutions);
  const map = createImage(count, rectifiedHeight(placed));
  const centres = Float64Array.from({ length: count }, (_, bin) => binCentre(grid, bin));
  for (const solution of placed) {
    const columns = columnsAt(solution, centres);
    const { position, length } = solution.rows;
    const covered = [solution.slit.start + 1, solution.slit.end - 2].map((x) => wavelengthAtColumn(solution, x));
    const pivot = clamp(linearAt ?? 0, Math.min(...covered), Math.max(...covered));
    const tangent = columnsAt(solution, [pivot - step / 2, pivot, pivot + step / 2]);
    for (let row = 0; row < length; row++) {
      const level = linearAt === undefined ? 0 : tangent[3 * row + 1];
      const slope = linearAt === undefined ? 0 : (tangent[3 * row + 2] - tangent[3 * row]) / step;
      const into = map.data.subarray((position + row) * count, (position + row + 1) * count);
      lessLine(columns.subarray(row * count), level + slope * (centres[0] - pivot), slope * step, into);
    }
  }
  return map;
}
