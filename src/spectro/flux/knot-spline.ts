import { bandedInverse, factorBanded, solveBanded } from '../../numeric/banded.js';
import { intervalOf } from '../../numeric/interpolate.js';
import type { Values } from '../../numeric/statistics.js';

/** Points in rising x, with the inverse variance of y. */
export interface WeightedPoints {
  x: Float64Array;
  y: Float64Array;
  weight: Float64Array;
}

/** A cubic spline on uneven knots. The end pieces carry on beyond the outer knots. */
export interface KnotSpline {
  knots: number[];
  coefficients: Float64Array;
  /** Of the coefficients, in the layout of `bandedInverse`. */
  covariance: Float64Array;
}

/** One more than a cubic needs, since five B-splines meet at a knot. */
const BAND = 5;

/** Each outer knot counts four times. */
const knotAt = (knots: readonly number[], index: number) => knots[Math.max(0, Math.min(knots.length - 1, index))];

/** Writes the four B-splines that are not zero at `x`, by de Boor's recurrence, and returns the index of the first. */
export function knotBasisAt(knots: readonly number[], x: number, basis: Float64Array): number {
  const first = intervalOf(knots, x);
  basis[0] = 1;
  for (let degree = 1; degree <= 3; degree++) {
    let carried = 0;
    for (let k = 0; k < degree; k++) {
      const left = knotAt(knots, first + k + 1 - degree);
      const right = knotAt(knots, first + k + 1);
      const share = basis[k] / (right - left);
      basis[k] = carried + (right - x) * share;
      carried = (x - left) * share;
    }
    basis[degree] = carried;
  }
  return first;
}

export function fitKnotSpline({ x, y, weight }: WeightedPoints, knots: number[]): KnotSpline {
  const size = knots.length + 2;
  const band = new Float64Array(size * BAND);
  const rhs = new Float64Array(size);
  const basis = new Float64Array(4);
  for (let i = 0; i < x.length; i++) {
    const first = knotBasisAt(knots, x[i], basis);
    for (let a = 0; a < 4; a++) {
      rhs[first + a] += weight[i] * basis[a] * y[i];
      for (let b = a; b < 4; b++) band[(first + a) * BAND + b - a] += weight[i] * basis[a] * basis[b];
    }
  }
  const factor = factorBanded(band, size, BAND);
  return { knots, coefficients: solveBanded(factor, rhs), covariance: bandedInverse(factor) };
}

/** A weighted sum of the coefficients from `first` on, with its variance. */
function combine({ coefficients, covariance }: KnotSpline, first: number, weights: Values) {
  let [value, variance] = [0, 0];
  for (let a = 0; a < weights.length; a++) {
    value += weights[a] * coefficients[first + a];
    for (let b = a; b < weights.length; b++)
      variance += (b === a ? 1 : 2) * weights[a] * weights[b] * covariance[(first + a) * BAND + b - a];
  }
  return { value, variance };
}

export function knotSplineAt(spline: KnotSpline, x: number): { value: number; variance: number } {
  const basis = new Float64Array(4);
  return combine(spline, knotBasisAt(spline.knots, x, basis), basis);
}

/** The rise in chi squared if an inner knot went: the squared significance of the third derivative's jump there. */
function worthOfKnot(spline: KnotSpline, index: number, jumps: Float64Array): number {
  const { knots } = spline;
  for (let a = 0; a < BAND; a++) {
    const start = index - 4 + a;
    jumps[a] = knotAt(knots, start + 4) - knotAt(knots, start);
    for (let k = start; k <= start + 4; k++) if (k !== index) jumps[a] /= knotAt(knots, k) - knots[index];
  }
  const { value, variance } = combine(spline, index - 1, jumps);
  return variance > 0 ? (value * value) / variance : 0;
}

/**
 * Starts from the spline through all of four or more points and drops the least useful knot until each that is left
 * is worth its price in chi squared. Knots so stay dense at an edge or a ripple, which adding them one by one would miss.
 */
export function fitSplineChoosingKnots(points: WeightedPoints, priceAt: (x: number) => number): KnotSpline {
  const { x } = points;
  const jumps = new Float64Array(BAND);
  let knots = [x[0], ...x.subarray(2, -2), x[x.length - 1]];
  const prices = knots.map(priceAt);
  for (;;) {
    const spline = fitKnotSpline(points, knots);
    let [weakest, least] = [-1, 1];
    for (let index = 1; index < knots.length - 1; index++) {
      const worth = worthOfKnot(spline, index, jumps) / prices[index];
      if (worth < least) [weakest, least] = [index, worth];
    }
    if (weakest < 0) return spline;
    knots = knots.toSpliced(weakest, 1);
    prices.splice(weakest, 1);
  }
}
