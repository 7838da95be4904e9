import { evaluatePolynomial, type Polynomial } from '../../../numeric/index.js';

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

/** The most probable relation. Each pass after the first gives outliers less weight. */
export function fitDispersion(anchors: readonly Anchor[], prior: Prior, passes = 3): DispersionFit {
  const { mean, widths, dispersion } = prior;
  const terms = widths.length;
  const count = anchors.length;
  const [offsets, residuals, weights] = [0, 1, 2].map(() => new Float64Array(count));
  const covariance = new Float64Array(terms * terms);
  const moments = new Float64Array(2 * terms - 1);
  const projections = new Float64Array(terms);
  const correction: Polynomial = { ...mean, coefficients: widths.map(() => 0) };
  for (let i = 0; i < count; i++) {
    offsets[i] = (anchors[i].wavelength - evaluatePolynomial(mean, anchors[i].pixel)) / dispersion;
  }
  let logDeterminant = 0;
  for (let pass = 0; pass < passes; pass++) {
    moments.fill(0);
    projections.fill(0);
    for (let i = 0; i < count; i++) {
      const t = (anchors[i].pixel - mean.centre) / mean.scale;
      weights[i] = (pass === 0 ? 1 : 1.25) / (anchors[i].error ** 2 + 0.25 * residuals[i] ** 2);
      for (let k = 0, power = weights[i]; k < moments.length; k++, power *= t) {
        moments[k] += power;
        if (k < terms) projections[k] += power * offsets[i];
      }
    }
    for (let j = 0; j < terms; j++) {
      for (let k = 0; k < terms; k++) covariance[j * terms + k] = moments[j + k] + (j === k ? widths[j] ** -2 : 0);
    }
    logDeterminant = invert(covariance, terms);
    for (let j = 0; j < terms; j++) {
      let value = 0;
      for (let k = 0; k < terms; k++) value += covariance[j * terms + k] * projections[k];
      correction.coefficients[j] = value;
    }
    for (let i = 0; i < count; i++) residuals[i] = offsets[i] - evaluatePolynomial(correction, anchors[i].pixel);
  }
  let logEvidence = -0.5 * logDeterminant;
  for (let i = 0; i < count; i++)
    logEvidence += Math.log(heavyTailed(residuals[i] / anchors[i].error) / anchors[i].error);
  widths.forEach((width, k) => {
    if (width === Infinity) logEvidence += 0.5 * Math.log(2 * Math.PI);
    else logEvidence -= Math.log(width) + 0.5 * (correction.coefficients[k] / width) ** 2;
  });
  const coefficients = Array.from(
    { length: Math.max(terms, mean.coefficients.length) },
    (_, k) => (mean.coefficients[k] ?? 0) + dispersion * (correction.coefficients[k] ?? 0),
  );
  return { polynomial: { ...mean, coefficients }, covariance, terms, residuals, weights, logEvidence };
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
