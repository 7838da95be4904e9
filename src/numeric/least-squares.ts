import { MAD_TO_SIGMA, median, sum, type Values } from './statistics.js';

export interface LinearFit {
  coefficients: Float64Array;
  /** Row-major, for weights that are inverse variances. */
  covariance: Float64Array;
  chiSquared: number;
}

/** Fills `row` with the basis functions at point `index`. */
export type Basis = (index: number, row: Float64Array) => void;

/**
 * Weighted linear least squares by Givens rotations, one point at a time, so that no design matrix is stored.
 * Points of zero weight, or whose value or basis is not finite, are skipped.
 * A term that the points leave open is set to zero.
 */
export function fitLinear(basis: Basis, terms: number, values: Values, weights?: Values): LinearFit {
  // The square-root-free form (Gentleman 1973): A'WA = U'DU with U unit upper triangular.
  const diagonal = new Float64Array(terms);
  const upper = new Float64Array(terms * terms);
  const rotated = new Float64Array(terms);
  const norms = new Float64Array(terms);
  const row = new Float64Array(terms);
  let chiSquared = 0;
  for (let point = 0; point < values.length; point++) {
    let weight = weights ? weights[point] : 1;
    let value = values[point];
    if (!(weight > 0) || !Number.isFinite(value)) continue;
    basis(point, row);
    if (!Number.isFinite(sum(row))) continue;
    for (let j = 0; j < terms; j++) norms[j] += weight * row[j] * row[j];
    for (let j = 0; j < terms && weight > 0; j++) {
      const lead = row[j];
      const grown = diagonal[j] + weight * lead * lead;
      if (lead === 0 || grown <= 1e-24 * norms[j]) continue;
      const keep = diagonal[j] / grown;
      const take = (weight * lead) / grown;
      weight *= keep;
      diagonal[j] = grown;
      for (let k = j + 1; k < terms; k++) {
        const entry = row[k];
        row[k] = entry - lead * upper[j * terms + k];
        upper[j * terms + k] = keep * upper[j * terms + k] + take * entry;
      }
      const rest = value - lead * rotated[j];
      rotated[j] = keep * rotated[j] + take * value;
      value = rest;
    }
    chiSquared += weight * value * value;
  }
  return { coefficients: backSubstitute(upper, rotated), covariance: covarianceOf(upper, diagonal), chiSquared };
}

function backSubstitute(upper: Float64Array, vector: Float64Array): Float64Array {
  const terms = vector.length;
  for (let j = terms - 1; j >= 0; j--) {
    for (let k = j + 1; k < terms; k++) vector[j] -= upper[j * terms + k] * vector[k];
  }
  return vector;
}

function covarianceOf(upper: Float64Array, diagonal: Float64Array): Float64Array {
  const terms = diagonal.length;
  const covariance = new Float64Array(terms * terms);
  const column = new Float64Array(terms);
  for (let k = 0; k < terms; k++) {
    if (diagonal[k] === 0) continue;
    column.fill(0)[k] = 1;
    backSubstitute(upper, column);
    for (let i = 0; i <= k; i++) {
      for (let j = 0; j <= k; j++) covariance[i * terms + j] += (column[i] * column[j]) / diagonal[k];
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

/** Least squares that leaves out outliers, judged by the median absolute residual. */
export function fitLinearRobust(basis: Basis, terms: number, values: Values, options: RobustOptions = {}): RobustFit {
  const { weights, kappa = 4, minScatter = 0 } = options;
  const stated = new Float64Array(values.length);
  for (let i = 0; i < stated.length; i++) stated[i] = Number.isFinite(values[i]) ? (weights?.[i] ?? 1) : 0;
  const current = stated.slice();
  const residuals = new Float64Array(values.length);
  const pulls = new Float64Array(values.length);
  const row = new Float64Array(terms);
  const available = stated.reduce((count, weight) => count + (weight > 0 ? 1 : 0), 0);
  const smallSample = Math.sqrt(available / Math.max(1, available - terms));
  for (let pass = 0; ; pass++) {
    const fit = fitLinear(basis, terms, values, current);
    for (let i = 0; i < values.length; i++) {
      basis(i, row);
      residuals[i] = values[i];
      for (let j = 0; j < terms; j++) residuals[i] -= row[j] * fit.coefficients[j];
      pulls[i] = stated[i] > 0 ? Math.abs(residuals[i]) * Math.sqrt(stated[i]) : NaN;
    }
    const limit = kappa * Math.max(minScatter, smallSample * MAD_TO_SIGMA * median(pulls), 1e-12);
    const settled = pulls.every((pull, i) => pull <= limit === current[i] > 0);
    if (settled || pass === 7 || available <= terms + 1) {
      const used = Uint8Array.from(current, (weight) => (weight > 0 ? 1 : 0));
      const usedCount = used.reduce((count, flag) => count + flag, 0);
      return {
        ...fit,
        residuals,
        used,
        usedCount,
        scatter: Math.sqrt(fit.chiSquared / Math.max(1, usedCount - terms)),
      };
    }
    pulls.forEach((pull, i) => (current[i] = pull <= limit ? stated[i] : 0));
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
