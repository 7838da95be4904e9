import { accumulateSpline, evaluateSpline, type SplineGrid, type ThreadPool } from '../../kernels/index.js';
import { factorBanded, solveBanded, type BandedFactor } from '../../numeric/banded.js';
import {
  penaliseDifferences,
  rescaled,
  splineGridOver,
  splineSupport,
  steadySpline,
  type NormalEquations,
} from '../../numeric/spline.js';
import { clamp, median } from '../../numeric/statistics.js';
import type { Cutout } from '../slits/cutout.js';
import type { SkyModel } from './sky-model.js';

export interface SkyOptions {
  /** An earlier estimate for each pixel, which sets the weights and tells outliers. */
  previous: Float32Array;
  /** How far `previous` may be off, as a share of its value. */
  tolerance: number;
  /** The objects' light, to be taken off first. */
  light?: Float32Array;
  /** Non-zero for pixels that do not count as sky. */
  excluded: Uint8Array;
  /** The width of a line in pixels. */
  fwhm: number;
  /** The highest power of the slit coordinate, from 0 to 2. */
  maxDegree?: number;
  pool?: ThreadPool;
}

const KAPPA = 4;
/** Knots over which a trend along the slit is held to change slowly, unless the data show otherwise. */
const TREND_LENGTH = 60;

interface SkyPixels {
  value: Float32Array;
  weight: Float32Array;
  previous: Float32Array;
  light: Float32Array | undefined;
  excluded: Uint8Array;
}

/** Weights the pixels of a column that lie within `limit` variances, and tells whether most do. */
function weighColumn(cut: Cutout, pixels: SkyPixels, column: number, limit: number, tolerance: number): boolean {
  const { rows, data, floor, shot, mask } = cut;
  const { value, weight, previous, light, excluded } = pixels;
  let kept = 0;
  let seen = 0;
  for (let i = column * rows, end = i + rows; i < end; i++) {
    if ((mask[i] | excluded[i]) !== 0) continue;
    seen++;
    const sky = previous[i] > 0 ? previous[i] : 0;
    const objects = light ? light[i] : 0;
    const variance = floor[i] + shot[i] * (sky + (objects > 0 ? objects : 0));
    value[i] = data[i] - objects;
    const residual = value[i] - previous[i];
    if (!(residual * residual < limit * (variance + tolerance * tolerance * sky * sky))) continue;
    weight[i] = 1 / variance;
    kept++;
  }
  return seen - kept <= 0.4 * kept;
}

/** Values and weights without outliers. Where most of a column strays it is the estimate that is wrong, and the limit widens. */
function skyPixels(cut: Cutout, { previous, tolerance, light, excluded }: SkyOptions): SkyPixels {
  const value = light ? new Float32Array(cut.data.length) : cut.data;
  const pixels = { value, weight: new Float32Array(value.length), previous, light, excluded };
  for (let column = 0; column < cut.columns; column++) {
    for (let limit = KAPPA * KAPPA, tries = 0; tries < 4; limit *= 6, tries++)
      if (weighColumn(cut, pixels, column, limit, tolerance)) break;
  }
  return pixels;
}

/** Counts, in every seventh column, each row's usable pixels and those of them that are sky. */
function countRows({ columns, rows, mask }: Cutout, excluded: Uint8Array, lit: Int32Array, free: Int32Array): void {
  for (let column = 0; column < columns; column += 7) {
    for (let row = 0, i = column * rows; row < rows; row++, i++) {
      if (mask[i] === 0) lit[row]++;
      if ((mask[i] | excluded[i]) === 0) free[row]++;
    }
  }
}

/** The span of the slit with sky in it, and as many powers of s as it can hold under the objects. */
function skyExtent(
  cut: Cutout,
  excluded: Uint8Array,
  maxDegree: number,
): { sCentre: number; sScale: number; terms: 1 | 2 | 3 } {
  const free = new Int32Array(cut.rows);
  const lit = new Int32Array(cut.rows);
  countRows(cut, excluded, lit, free);
  const isSky = Array.from(free, (count, row) => count > 0.5 * lit[row] && count > 0);
  const isObject = isSky.map((sky, row) => !sky && lit[row] > cut.columns / 14);
  const [first, last] = [isSky.indexOf(true), isSky.lastIndexOf(true)];
  const count = isSky.filter(Boolean).length;
  const beyond = isObject.some((object, row) => object && (row < first + 3 || row > last - 3));
  const degree = count < 10 || (beyond && count < 25) ? 0 : beyond || count < 70 ? 1 : 2;
  const middle = (cut.columns >> 1) * cut.rows;
  const [low, high] = count > 0 ? [cut.s[middle + first], cut.s[middle + last]] : [-1, 1];
  return {
    sCentre: (low + high) / 2,
    sScale: Math.max(1, (high - low) / 2),
    terms: (Math.min(degree, maxDegree) + 1) as 1 | 2 | 3,
  };
}

/** For each spline, whether the data call for a trend along the slit that the stiff solution does not give. */
function trendIsFree(
  equations: NormalEquations,
  grid: SplineGrid,
  coefficients: Float64Array,
  power: number,
): boolean[] {
  const { band, rhs } = equations;
  const terms = grid.spatialTerms;
  const width = 4 * terms;
  const cumulative = new Float64Array(grid.intervals + 4);
  for (let j = 0; j < grid.intervals + 3; j++) {
    const i = j * terms + power;
    let pull = rhs[i];
    for (let k = 0; k < width && i + k < rhs.length; k++) pull -= band[i * width + k] * coefficients[i + k];
    for (let k = 1; k < width && k <= i; k++) pull -= band[(i - k) * width + k] * coefficients[i - k];
    const level = j * terms * width;
    const variance = band[i * width] - band[level + power] ** 2 / band[level];
    cumulative[j + 1] = cumulative[j] + (variance > 0 ? (pull * pull) / variance : 0);
  }
  const meanSquare = (j: number, reach: number): number => {
    const [from, to] = [Math.max(0, j - reach), Math.min(cumulative.length - 1, j + reach + 1)];
    return (cumulative[to] - cumulative[from]) / (to - from);
  };
  return Array.from({ length: grid.intervals + 3 }, (_, j) => meanSquare(j, 4) > 4.5 || meanSquare(j, 50) > 2);
}

/**
 * Each free term costs noise under the object, so trends along the slit start stiff and are set free
 * only where the residuals ask for it, as on bright lines whose tilt or width differs from the arc's.
 */
function solveSky(equations: NormalEquations, grid: SplineGrid): { coefficients: Float64Array; factor: BandedFactor } {
  const powers = [1, 2].slice(0, grid.spatialTerms - 1);
  const solve = (free: boolean[][]): { coefficients: Float64Array; factor: BandedFactor } => {
    const band = equations.band.slice();
    steadySpline({ band, rhs: equations.rhs }, grid);
    powers.forEach((power, k) => {
      const support = splineSupport(equations, grid, power);
      const typical = median(support.filter((value) => value > 0)) || 1;
      penaliseDifferences(band, grid, power, [1, -1], (j) =>
        free[k]?.[j] ? 0.01 * Math.max(support[j], 1e-3 * typical) : TREND_LENGTH ** 2 * typical,
      );
    });
    const factor = factorBanded(band, equations.rhs.length, 4 * grid.spatialTerms);
    return { coefficients: solveBanded(factor, equations.rhs), factor };
  };
  const stiff = solve([]);
  const free = powers.map((power) => trendIsFree(equations, grid, stiff.coefficients, power));
  return free.some((flags) => flags.includes(true)) ? solve(free) : stiff;
}

/** Chi squared of the pixels in a fit, allowing for the error of the flat, and their number. */
function misfitOf(
  value: Float32Array,
  model: Float32Array,
  weight: Float32Array,
  responseVariance: Float32Array,
): Float64Array {
  const totals = new Float64Array(2);
  for (let i = 0; i < value.length; i++) {
    if (weight[i] === 0) continue;
    const residual = value[i] - model[i];
    totals[0] += (weight[i] * residual * residual) / (1 + responseVariance[i] * model[i] * model[i] * weight[i]);
    totals[1]++;
  }
  return totals;
}

/** The sky as a B-spline in each pixel's own wavelength (Kelson 2003), with a low-order trend along the slit. */
export function fitSky(cut: Cutout, options: SkyOptions): SkyModel {
  const { excluded, fwhm, maxDegree = 2, pool } = options;
  const { u, rows } = cut;
  const { sCentre, sScale, terms } = skyExtent(cut, excluded, maxDegree);
  const s = rescaled(cut.s, sCentre, sScale);
  const grid = splineGridOver(
    Math.min(...u.subarray(0, rows)),
    Math.max(...u.subarray(u.length - rows)),
    clamp(fwhm / 4.2, 0.5, 1),
    terms,
  );
  const { value, weight } = skyPixels(cut, options);
  const { coefficients, factor } = solveSky(accumulateSpline({ u, s, value, weight }, grid, { pool }), grid);
  const values = evaluateSpline({ u, s }, grid, coefficients, undefined, { pool });

  const [chiSquared, pixels] = misfitOf(value, values, weight, cut.responseVariance);
  const freedom = pixels - Math.min(grid.intervals, pixels / 2);
  return {
    grid,
    coefficients,
    sCentre,
    sScale,
    values,
    pixels,
    chi: Math.sqrt(chiSquared / freedom) || 1,
    factor,
    covariance: undefined,
  };
}
