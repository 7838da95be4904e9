import { copyOf, polynomialOf, type Polynomial } from '../../../numeric/index.js';

/** What is believed of a dispersion relation before any line is seen. */
export interface Prior {
  /** Its variable runs from -1 to 1 over the detector. */
  mean: Polynomial;
  /** The spread of each coefficient about the mean, in pixels; Infinity where nothing is known. */
  widths: number[];
  /** Angstrom per pixel, positive: turns wavelengths into pixels. */
  dispersion: number;
}

export interface Anchor {
  pixel: number;
  wavelength: number;
  /** In pixels. */
  error: number;
}

export interface DispersionFit {
  polynomial: Polynomial;
  /** Of the coefficients, row-major, in pixels squared. */
  covariance: Float64Array;
  terms: number;
  /** Catalog minus fit, in pixels of the prior's dispersion. */
  residuals: Float64Array;
  /** The inverse variances that the anchors had in the end. */
  weights: Float64Array;
  /** The log probability density of the anchors' pixels, with the coefficients integrated out. */
  logEvidence: number;
}

/**
 * Coefficient widths for real spectrographs: the quadratic term is a few per cent of the linear one, and each
 * further term is smaller by about `decay`.
 */
export function opticalWidths(halfLength: number, degree: number, decay = 0.4): number[] {
  return Array.from({ length: degree + 1 }, (_, k) => (k < 2 ? Infinity : 0.05 * halfLength * decay ** (k - 2)));
}

/** Student's density with four degrees of freedom. Its tails allow for blends and misjudged strengths. */
export function heavyTailed(z: number): number {
  const base = 1 + 0.25 * z * z;
  return 0.375 / (base * base * Math.sqrt(base));
}

/** Inverts a positive definite matrix in place, and returns the log of its determinant. */
function invert(matrix: Float64Array, size: number): number {
  let logDeterminant = 0;
  for (let k = 0; k < size; k++) {
    const pivot = matrix[k * size + k];
    logDeterminant += Math.log(pivot);
    matrix[k * size + k] = 1;
    for (let j = 0; j < size; j++) matrix[k * size + j] /= pivot;
    for (let i = 0; i < size; i++) {
      if (i === k) continue;
      const factor = matrix[i * size + k];
      matrix[i * size + k] = 0;
      for (let j = 0; j < size; j++) matrix[i * size + j] -= factor * matrix[k * size + j];
    }
  }
  return logDeterminant;
}

/** The anchors in the fit's own terms: the polynomial's variable, and pixels from the prior's mean. */
interface Points {
  t: Float64Array;
  offsets: Float64Array;
  errors: Float64Array;
  residuals: Float64Array;
  weights: Float64Array;
}

/** Room for the parts of `Points` that a fit does not give out. */
let scratch = { t: new Float64Array(0), offsets: new Float64Array(0), errors: new Float64Array(0) };
/** Enough for any degree that a double can tell from the next. */
const moments = new Float64Array(64);
const projections = new Float64Array(32);

function horner(coefficients: Float64Array, t: number): number {
  let value = 0;
  for (let k = coefficients.length - 1; k >= 0; k--) value = value * t + coefficients[k];
  return value;
}

function placeAnchors(
  { t, offsets, errors }: Points,
  anchors: readonly Anchor[],
  mean: Float64Array,
  centre: number,
  scale: number,
  dispersion: number,
): void {
  for (let i = 0; i < anchors.length; i++) {
    const anchor = anchors[i];
    t[i] = (anchor.pixel - centre) / scale;
    offsets[i] = (anchor.wavelength - horner(mean, t[i])) / dispersion;
    errors[i] = anchor.error;
  }
}

/** Weights the points by their last residuals, and sums the normal equations. */
function sumMoments({ t, offsets, errors, residuals, weights }: Points, terms: number, trust: number): void {
  for (let i = 0; i < weights.length; i++) {
    let power = trust / (errors[i] * errors[i] + 0.25 * (residuals[i] * residuals[i]));
    weights[i] = power;
    for (let k = 0; k < 2 * terms - 1; k++, power *= t[i]) {
      moments[k] += power;
      if (k < terms) projections[k] += power * offsets[i];
    }
  }
}

function normalMatrix(matrix: Float64Array, widths: Float64Array): void {
  const terms = widths.length;
  for (let j = 0; j < terms; j++) {
    for (let k = 0; k < terms; k++) matrix[j * terms + k] = moments[j + k];
    matrix[j * terms + j] += widths[j] ** -2;
  }
}

function project(covariance: Float64Array, correction: Float64Array): void {
  const terms = correction.length;
  for (let j = 0; j < terms; j++) {
    let value = 0;
    for (let k = 0; k < terms; k++) value += covariance[j * terms + k] * projections[k];
    correction[j] = value;
  }
}

function setResiduals({ t, offsets, residuals }: Points, correction: Float64Array): void {
  for (let i = 0; i < residuals.length; i++) residuals[i] = offsets[i] - horner(correction, t[i]);
}

function addLogLikelihood(total: number, { residuals, errors }: Points): number {
  for (let i = 0; i < residuals.length; i++) total += Math.log(heavyTailed(residuals[i] / errors[i]) / errors[i]);
  return total;
}

function addLogPrior(total: number, widths: Float64Array, correction: Float64Array): number {
  for (let k = 0; k < widths.length; k++) {
    if (widths[k] === Infinity) total += 0.5 * Math.log(2 * Math.PI);
    else total -= Math.log(widths[k]) + 0.5 * (correction[k] / widths[k]) ** 2;
  }
  return total;
}

function corrected(mean: Float64Array, correction: Float64Array, dispersion: number): number[] {
  const coefficients: number[] = [];
  for (let k = 0; k < mean.length || k < correction.length; k++)
    coefficients.push((k < mean.length ? mean[k] : 0) + dispersion * (k < correction.length ? correction[k] : 0));
  return coefficients;
}

/** The most probable relation. Each pass after the first gives outliers less weight. */
export function fitDispersion(anchors: readonly Anchor[], prior: Prior, passes = 3): DispersionFit {
  const { centre, scale } = prior.mean;
  const mean = copyOf(prior.mean.coefficients);
  const widths = copyOf(prior.widths);
  const terms = widths.length;
  const count = anchors.length;
  if (count > scratch.t.length)
    scratch = {
      t: new Float64Array(2 * count),
      offsets: new Float64Array(2 * count),
      errors: new Float64Array(2 * count),
    };
  const residuals = new Float64Array(count);
  const weights = new Float64Array(count);
  const points = { t: scratch.t, offsets: scratch.offsets, errors: scratch.errors, residuals, weights };
  const covariance = new Float64Array(terms * terms);
  const correction = new Float64Array(terms);
  placeAnchors(points, anchors, mean, centre, scale, prior.dispersion);
  let logDeterminant = 0;
  for (let pass = 0; pass < passes; pass++) {
    moments.fill(0);
    projections.fill(0);
    sumMoments(points, terms, pass === 0 ? 1 : 1.25);
    normalMatrix(covariance, widths);
    logDeterminant = invert(covariance, terms);
    project(covariance, correction);
    setResiduals(points, correction);
  }
  const logEvidence = addLogPrior(addLogLikelihood(-0.5 * logDeterminant, points), widths, correction);
  const polynomial = polynomialOf(corrected(mean, correction, prior.dispersion), centre, scale);
  return { polynomial, covariance, terms, residuals, weights, logEvidence };
}

/** The variance of the fit at a pixel, in pixels squared. */
export function varianceAt({ polynomial, covariance, terms }: DispersionFit, pixel: number): number {
  const t = (pixel - polynomial.centre) / polynomial.scale;
  let variance = 0;
  for (let j = terms - 1; j >= 0; j--) {
    let row = 0;
    for (let k = terms - 1; k >= 0; k--) row = row * t + covariance[j * terms + k];
    variance = variance * t + row;
  }
  return Math.max(0, variance);
}

/** What the other anchors predict for one of them: its residual and the variance of the prediction. */
export function leaveOut(fit: DispersionFit, index: number, pixel: number): { residual: number; variance: number } {
  const variance = varianceAt(fit, pixel);
  const freedom = Math.max(1e-9, 1 - variance * fit.weights[index]);
  return { residual: fit.residuals[index] / freedom, variance: variance / freedom };
}
