import { bandedInverse, factorBanded, solveBanded } from '../../numeric/banded.js';
import { intervalOf } from '../../numeric/interpolate.js';

/** Points in rising x, with the inverse variance of y. */
export interface WeightedPoints {
  x: Float64Array;
  y: Float64Array;
  weight: Float64Array;
}

/** A cubic spline on uneven knots. The end pieces carry on beyond the outer knots. */
export interface KnotSpline {
  knots: Float64Array;
  coefficients: Float64Array;
  /** Of the coefficients, in the layout of `bandedInverse`. */
  covariance: Float64Array;
}

/** One more than a cubic needs, since five B-splines meet at a knot. */
const BAND = 5;

/** Each outer knot counts four times. */
const knotAt = (knots: Float64Array, index: number) => knots[Math.max(0, Math.min(knots.length - 1, index))];

/** Writes the four B-splines that are not zero at `x`, by de Boor's recurrence, and returns the index of the first. */
export function knotBasisAt(knots: Float64Array, x: number, basis: Float64Array): number {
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

/** The normal equations, and by knot the weights that give the third derivative's jump there. */
interface Equations {
  band: Float64Array;
  rhs: Float64Array;
  jumps: Float64Array;
}

const basis = new Float64Array(4);

/** Adds a point, whose B-splines are in `basis`, to those of the rows `low` to `high` that it touches. */
function addPoint({ band, rhs }: Equations, first: number, low: number, high: number, y: number, weight: number): void {
  for (let a = Math.max(0, low - first); a < 4 && first + a <= high; a++) {
    rhs[first + a] += weight * basis[a] * y;
    for (let b = a; b < 4; b++) band[(first + a) * BAND + b - a] += weight * basis[a] * basis[b];
  }
}

function fillRows(equations: Equations, points: WeightedPoints, knots: Float64Array, low: number, high: number): void {
  const { x, y, weight } = points;
  const end = knotAt(knots, high + 1);
  equations.band.fill(0, low * BAND, (high + 1) * BAND);
  equations.rhs.fill(0, low, high + 1);
  for (let i = intervalOf(x, knotAt(knots, low - 3)); i < x.length && x[i] <= end; i++)
    addPoint(equations, knotBasisAt(knots, x[i], basis), low, high, y[i], weight[i]);
}

function fillJumps(jumps: Float64Array, knots: Float64Array, index: number): void {
  for (let a = 0; a < BAND; a++) {
    const start = index - 4 + a;
    let jump = knotAt(knots, start + 4) - knotAt(knots, start);
    for (let k = start; k <= start + 4; k++) if (k !== index) jump /= knotAt(knots, k) - knots[index];
    jumps[index * BAND + a] = jump;
  }
}

/** The sum of `count` coefficients from `first` on, with the weights from `start` on. */
function weightedSum(coefficients: Float64Array, first: number, weights: Float64Array, start: number, count: number) {
  let value = 0;
  for (let a = 0; a < count; a++) value += weights[start + a] * coefficients[first + a];
  return value;
}

function varianceOfSum(covariance: Float64Array, first: number, weights: Float64Array, start: number, count: number) {
  let variance = 0;
  for (let a = 0; a < count; a++) {
    const row = (first + a) * BAND - a;
    let total = 0.5 * weights[start + a] * covariance[row + a];
    for (let b = a + 1; b < count; b++) total += weights[start + b] * covariance[row + b];
    variance += 2 * weights[start + a] * total;
  }
  return variance;
}

export function knotSplineAt(spline: KnotSpline, x: number): { value: number; variance: number } {
  const first = knotBasisAt(spline.knots, x, basis);
  return {
    value: weightedSum(spline.coefficients, first, basis, 0, 4),
    variance: varianceOfSum(spline.covariance, first, basis, 0, 4),
  };
}

/**
 * The inner knot that is furthest from being worth its price; -1 if all are. Its worth is the rise in chi squared if
 * it went: the squared significance of the third derivative's jump there.
 */
function weakestKnot({ knots, coefficients, covariance }: KnotSpline, jumps: Float64Array, prices: Float64Array) {
  let weakest = -1;
  let least = 1;
  for (let index = 1; index < knots.length - 1; index++) {
    const jump = weightedSum(coefficients, index - 1, jumps, index * BAND, BAND);
    const variance = varianceOfSum(covariance, index - 1, jumps, index * BAND, BAND);
    const worth = variance > 0 ? (jump * jump) / variance / prices[index] : 0;
    if (worth < least) {
      weakest = index;
      least = worth;
    }
  }
  return weakest;
}

/** The values without one row, in the same memory. */
function withoutRow(values: Float64Array, row: number, width = 1): Float64Array {
  return values.copyWithin(row * width, (row + 1) * width).subarray(0, values.length - width);
}

/** Brings up to date all that depends on the knots `from` to `to`, or on one that stood between `to` and `from`. */
function refresh(equations: Equations, points: WeightedPoints, knots: Float64Array, from: number, to: number): void {
  fillRows(equations, points, knots, Math.max(0, from - 4), Math.min(knots.length + 1, to + 3));
  for (let index = Math.max(1, from - 4); index <= Math.min(knots.length - 2, to + 4); index++)
    fillJumps(equations.jumps, knots, index);
}

/**
 * Starts from the spline through all of four or more points and drops the least useful knot until each that is left
 * is worth its price in chi squared. Knots so stay dense at an edge or a ripple, which adding them one by one would miss.
 */
export function fitSplineChoosingKnots(points: WeightedPoints, priceAt: (x: number) => number): KnotSpline {
  const { x } = points;
  let knots = withoutRow(withoutRow(x.slice(), x.length - 2), 1);
  let prices: Float64Array = knots.map(priceAt);
  const equations: Equations = {
    band: new Float64Array(x.length * BAND),
    rhs: new Float64Array(x.length),
    jumps: new Float64Array(knots.length * BAND),
  };
  refresh(equations, points, knots, 0, knots.length);
  for (;;) {
    const factor = factorBanded(equations.band, knots.length + 2, BAND);
    const spline = { knots, coefficients: solveBanded(factor, equations.rhs), covariance: bandedInverse(factor) };
    const weakest = weakestKnot(spline, equations.jumps, prices);
    if (weakest < 0) return spline;
    knots = withoutRow(knots, weakest);
    prices = withoutRow(prices, weakest);
    equations.band = withoutRow(equations.band, weakest, BAND);
    equations.rhs = withoutRow(equations.rhs, weakest);
    equations.jumps = withoutRow(equations.jumps, weakest, BAND);
    refresh(equations, points, knots, weakest, weakest - 1);
  }
}
