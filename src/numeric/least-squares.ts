import { asFloat64, MAD_TO_SIGMA, median, type Values } from './statistics.js';

export interface LinearFit {
  coefficients: Float64Array;
  /** Row-major, for weights that are inverse variances. */
  covariance: Float64Array;
  chiSquared: number;
}

/** Fills `row` with the basis functions at point `index`. */
export type Basis = (index: number, row: Float64Array) => void;

/** The square-root-free form of Givens rotations (Gentleman 1973): A'WA = U'DU with U unit upper triangular. */
interface Triangle {
  /** Row j holds D[j] in place of U's unit diagonal. */
  upper: Float64Array;
  rotated: Float64Array;
  /** The weighted squares of each basis function, and last the chi squared. */
  squares: Float64Array;
}

/** Adds one point, whose basis functions are in `row`, which it overwrites. */
function rotateIn({ upper, rotated, squares }: Triangle, row: Float64Array, value: number, weight: number): void {
  const terms = row.length;
  let total = 0;
  for (let j = 0; j < terms; j++) total += row[j];
  if (!Number.isFinite(total)) return;
  for (let j = 0; j < terms; j++) squares[j] += weight * row[j] * row[j];
  for (let j = 0, start = 0; j < terms && weight > 0; j++, start += terms) {
    const lead = row[j];
    const grown = upper[start + j] + weight * lead * lead;
    if (lead === 0 || grown <= 1e-24 * squares[j]) continue;
    const keep = upper[start + j] / grown;
    const take = (weight * lead) / grown;
    weight *= keep;
    upper[start + j] = grown;
    for (let k = j + 1; k < terms; k++) {
      const entry = row[k];
      row[k] = entry - lead * upper[start + k];
      upper[start + k] = keep * upper[start + k] + take * entry;
    }
    const rest = value - lead * rotated[j];
    rotated[j] = keep * rotated[j] + take * value;
    value = rest;
  }
  squares[terms] += weight * value * value;
}

function addPoints(triangle: Triangle, basis: Basis, row: Float64Array, values: Float64Array, weights: Float64Array) {
  for (let point = 0; point < values.length; point++) {
    if (!(weights[point] > 0) || !Number.isFinite(values[point])) continue;
    basis(point, row);
    rotateIn(triangle, row, values[point], weights[point]);
  }
}

function triangleOf(basis: Basis, row: Float64Array, values: Float64Array, weights: Float64Array): Triangle {
  const terms = row.length;
  const triangle = {
    upper: new Float64Array(terms * terms),
    rotated: new Float64Array(terms),
    squares: new Float64Array(terms + 1),
  };
  addPoints(triangle, basis, row, values, weights);
  return triangle;
}

const weightsOrOnes = (count: number, weights?: Values) =>
  weights ? asFloat64(weights) : new Float64Array(count).fill(1);

/**
 * Weighted linear least squares by Givens rotations, one point at a time, so that no design matrix is stored.
 * Points of zero weight, or whose value or basis is not finite, are skipped.
 * A term that the points leave open is set to zero.
 */
export function fitLinear(basis: Basis, terms: number, values: Values, weights?: Values): LinearFit {
  const row = new Float64Array(terms);
  const { upper, rotated, squares } = triangleOf(basis, row, asFloat64(values), weightsOrOnes(values.length, weights));
  return {
    coefficients: backSubstitute(upper, rotated),
    covariance: covarianceOf(upper, row),
    chiSquared: squares[terms],
  };
}

function backSubstitute(upper: Float64Array, vector: Float64Array): Float64Array {
  const terms = vector.length;
  for (let j = terms - 1; j >= 0; j--) {
    for (let k = j + 1; k < terms; k++) vector[j] -= upper[j * terms + k] * vector[k];
  }
  return vector;
}

/** `column` is scratch, with a place for each term. */
function covarianceOf(upper: Float64Array, column: Float64Array): Float64Array {
  const terms = column.length;
  const covariance = new Float64Array(terms * terms);
  for (let k = 0; k < terms; k++) {
    const diagonal = upper[k * terms + k];
    if (diagonal === 0) continue;
    for (let i = 0; i < terms; i++) column[i] = i === k ? 1 : 0;
    backSubstitute(upper, column);
    for (let i = 0; i <= k; i++) {
      for (let j = 0; j <= k; j++) covariance[i * terms + j] += (column[i] * column[j]) / diagonal;
    }
  }
  return covariance;
}

export interface RobustFit extends LinearFit {
  residuals: Float64Array;
  /** 1 for the points that stayed in the fit. */
  used: Uint8Array;
  usedCount: number;
  /** The scatter of the used points in units of their stated errors. */
  scatter: number;
}

export interface RobustOptions {
  weights?: Values;
  /** Points further from the fit than this many times the scatter are left out. */
  kappa?: number;
  /** The least scatter to assume: 1 when the weights are true inverse variances. */
  minScatter?: number;
}

/** The points of a robust fit. `current` is `stated`, but zero for the outliers. */
interface Points {
  values: Float64Array;
  stated: Float64Array;
  current: Float64Array;
  residuals: Float64Array;
  pulls: Float64Array;
  used: Uint8Array;
}

/** Returns how many points have weight. */
function stateWeights({ values, stated, current, used }: Points, weights: Float64Array): number {
  let count = 0;
  for (let i = 0; i < values.length; i++) {
    current[i] = stated[i] = Number.isFinite(values[i]) ? weights[i] : 0;
    count += used[i] = +(stated[i] > 0);
  }
  return count;
}

function measurePulls(points: Points, basis: Basis, row: Float64Array, coefficients: Float64Array): void {
  const { values, stated, residuals, pulls } = points;
  for (let i = 0; i < values.length; i++) {
    basis(i, row);
    let residual = values[i];
    for (let j = 0; j < row.length; j++) residual -= row[j] * coefficients[j];
    const pull = Math.abs(residual) * Math.sqrt(stated[i]);
    residuals[i] = residual;
    pulls[i] = stated[i] > 0 ? pull : NaN;
  }
}

function countChanges({ pulls, used }: Points, limit: number): number {
  let changes = 0;
  for (let i = 0; i < pulls.length; i++) changes += +(pulls[i] <= limit) ^ used[i];
  return changes;
}

/** Returns how many points stay. */
function clipAt({ pulls, stated, current, used }: Points, limit: number): number {
  let count = 0;
  for (let i = 0; i < pulls.length; i++) {
    count += used[i] = +(pulls[i] <= limit);
    current[i] = used[i] ? stated[i] : 0;
  }
  return count;
}

/** Least squares that leaves out outliers, judged by the median absolute residual. */
export function fitLinearRobust(basis: Basis, terms: number, values: Values, options: RobustOptions = {}): RobustFit {
  const { weights, kappa = 4, minScatter = 0 } = options;
  const { length } = values;
  const points: Points = {
    values: asFloat64(values),
    stated: new Float64Array(length),
    current: new Float64Array(length),
    residuals: new Float64Array(length),
    pulls: new Float64Array(length),
    used: new Uint8Array(length),
  };
  const row = new Float64Array(terms);
  const available = stateWeights(points, weights ? asFloat64(weights) : points.pulls.fill(1));
  const smallSample = Math.sqrt(available / Math.max(1, available - terms));
  for (let pass = 0, usedCount = available; ; pass++) {
    const { upper, rotated, squares } = triangleOf(basis, row, points.values, points.current);
    const coefficients = backSubstitute(upper, rotated);
    measurePulls(points, basis, row, coefficients);
    const limit = kappa * Math.max(minScatter, smallSample * MAD_TO_SIGMA * median(points.pulls), 1e-12);
    if (pass === 7 || available <= terms + 1 || countChanges(points, limit) === 0) {
      const chiSquared = squares[terms];
      const scatter = Math.sqrt(chiSquared / Math.max(1, usedCount - terms));
      const { residuals, used } = points;
      return { coefficients, covariance: covarianceOf(upper, row), chiSquared, residuals, used, usedCount, scatter };
    }
    usedCount = clipAt(points, limit);
  }
}

/** The variance of the fitted function where its basis functions take the values in `row`. */
export function predictionVariance(fit: Pick<LinearFit, 'covariance'>, row: Values): number {
  let variance = 0;
  for (let i = 0; i < row.length; i++) {
    for (let j = 0; j < row.length; j++) variance += row[i] * row[j] * fit.covariance[i * row.length + j];
  }
  return variance;
}
