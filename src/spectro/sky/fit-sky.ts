import {
  accumulateSpline,
  evaluateSpline,
  sumMisfit,
  weighSky,
  withScratch,
  type SkyWeighing,
  type SplineGrid,
  type ThreadPool,
} from '../../kernels/index.js';
import { bandedResiduals, factorBanded, solveBanded, type BandedFactor } from '../../numeric/banded.js';
import {
  penaliseDifferences,
  splineGridOver,
  splineSupport,
  steadySpline,
  type NormalEquations,
} from '../../numeric/spline.js';
import { clamp, median } from '../../numeric/statistics.js';
import type { Cutout } from '../slits/cutout.js';
import type { SkyModel } from './sky-model.js';

export interface SkyOptions extends SkyWeighing {
  /** The width of a line in pixels. */
  fwhm: number;
  /** The highest power of the slit coordinate, from 0 to 2. */
  maxDegree?: number;
  pool?: ThreadPool;
  /** Takes the fitted values, in place of a new array. It may be `previous`. */
  into?: Float32Array;
}

const KAPPA = 4;
/** Knots over which a trend along the slit is held to change slowly, unless the data show otherwise. */
const TREND_LENGTH = 60;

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

/** Sums, from the first spline on, the squared pulls towards another trend of one power. */
function sumPulls(band: Float64Array, residuals: Float64Array, terms: number, power: number, into: Float64Array): void {
  const width = 4 * terms;
  for (let j = 0; j + 1 < into.length; j++) {
    const i = j * terms + power;
    const level = j * terms * width;
    const variance = band[i * width] - (band[level + power] * band[level + power]) / band[level];
    const square = (residuals[i] * residuals[i]) / variance;
    into[j + 1] = into[j] + (variance > 0 ? square : 0);
  }
}

/** Marks the splines within `reach` of which the mean squared pull is over `limit`. */
function markPulled(cumulative: Float64Array, reach: number, limit: number, marks: Uint8Array): void {
  for (let j = 0; j < marks.length; j++) {
    const from = Math.max(0, j - reach);
    const to = Math.min(marks.length, j + reach + 1);
    marks[j] |= +((cumulative[to] - cumulative[from]) / (to - from) > limit);
  }
}

/** For each spline, 1 if the data call for a trend along the slit that the stiff solution does not give. */
function trendIsFree(band: Float64Array, residuals: Float64Array, grid: SplineGrid, power: number): Uint8Array {
  const cumulative = new Float64Array(grid.intervals + 4);
  sumPulls(band, residuals, grid.spatialTerms, power, cumulative);
  const marks = new Uint8Array(grid.intervals + 3);
  markPulled(cumulative, 4, 4.5, marks);
  markPulled(cumulative, 50, 2, marks);
  return marks;
}

/**
 * Each free term costs noise under the object, so trends along the slit start stiff and are set free
 * only where the residuals ask for it, as on bright lines whose tilt or width differs from the arc's.
 */
function solveSky(equations: NormalEquations, grid: SplineGrid): { coefficients: Float64Array; factor: BandedFactor } {
  const powers = [1, 2].slice(0, grid.spatialTerms - 1);
  const { band, rhs } = equations;
  const steadied = band.slice();
  steadySpline({ band: steadied, rhs }, grid);
  const supports = powers.map((power) => splineSupport(equations, grid, power));
  const typicals = supports.map((support) => median(support.map((value) => (value > 0 ? value : NaN))) || 1);
  const solve = (into: Float64Array, free?: Uint8Array[]): { coefficients: Float64Array; factor: BandedFactor } => {
    powers.forEach((power, k) => {
      const [marks, support, typical] = [free?.[k], supports[k], typicals[k]];
      penaliseDifferences(into, grid, power, [1, -1], (j) =>
        marks?.[j] ? 0.01 * Math.max(support[j], 1e-3 * typical) : TREND_LENGTH ** 2 * typical,
      );
    });
    const factor = factorBanded(into, rhs.length, 4 * grid.spatialTerms);
    return { coefficients: solveBanded(factor, rhs), factor };
  };
  if (powers.length === 0) return solve(steadied);
  const stiff = solve(steadied.slice());
  const residuals = bandedResiduals(band, rhs, stiff.coefficients);
  const free = powers.map((power) => trendIsFree(band, residuals, grid, power));
  return free.some((marks) => marks.includes(1)) ? solve(steadied, free) : stiff;
}

/** The sky as a B-spline in each pixel's own wavelength (Kelson 2003), with a low-order trend along the slit. */
export function fitSky(cut: Cutout, options: SkyOptions): SkyModel {
  const { excluded, fwhm, maxDegree = 2, pool, into } = options;
  const { u, rows } = cut;
  const { sCentre, sScale, terms } = skyExtent(cut, excluded, maxDegree);
  const grid = splineGridOver(
    Math.min(...u.subarray(0, rows)),
    Math.max(...u.subarray(u.length - rows)),
    clamp(fwhm / 4.2, 0.5, 1),
    terms,
  );
  return withScratch(u.length, 3, ([s, value, weight]) => {
    const samples = { u, s, value, weight };
    weighSky(cut, options, { kappa: KAPPA, sCentre, sScale }, samples);
    const { coefficients, factor } = solveSky(accumulateSpline(samples, grid, { pool }), grid);
    const values = evaluateSpline(samples, grid, coefficients, into, { pool });
    const [chiSquared, pixels] = sumMisfit(samples, values, cut.responseVariance);
    const chi = Math.sqrt(chiSquared / (pixels - Math.min(grid.intervals, pixels / 2))) || 1;
    return { grid, coefficients, sCentre, sScale, values, pixels, chi, factor, covariance: undefined };
  });
}
