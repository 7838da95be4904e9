import { asFloat64, type Values } from './statistics.js';

export const FWHM_PER_SIGMA = 2 * Math.sqrt(2 * Math.LN2);

/** The cumulative standard normal distribution, within 1e-7 (Abramowitz and Stegun 26.2.17). */
export function normalCdf(z: number): number {
  const t = 1 / (1 + 0.2316419 * Math.abs(z));
  const series = t * (0.31938153 + t * (-0.356563782 + t * (1.781477937 + t * (-1.821255978 + t * 1.330274429))));
  const tail = (Math.exp(-0.5 * z * z) / Math.sqrt(2 * Math.PI)) * series;
  return z < 0 ? tail : 1 - tail;
}

/** The share of a unit Gaussian that falls in the pixel whose centre is `distance` from its own. */
export function pixelGaussian(distance: number, sigma: number): number {
  return normalCdf((distance + 0.5) / sigma) - normalCdf((distance - 0.5) / sigma);
}

function smoothedAt(values: Float64Array, kernel: Float64Array, i: number): number {
  const radius = kernel.length - 1;
  const last = Math.min(values.length - 1, i + radius);
  let total = 0;
  let weight = 0;
  for (let k = Math.max(0, i - radius); k <= last; k++) {
    const value = values[k];
    if (Number.isNaN(value)) continue;
    const share = kernel[k < i ? i - k : k - i];
    total += share * value;
    weight += share;
  }
  return total / weight;
}

function smoothInto(result: Float64Array, values: Float64Array, kernel: Float64Array): void {
  for (let i = 0; i < values.length; i++) result[i] = smoothedAt(values, kernel, i);
}

/** Gaussian smoothing that skips NaN and keeps the level at the ends. */
export function gaussianSmooth(values: Values, sigma: number): Float64Array {
  const radius = Math.ceil(4 * sigma);
  const kernel = Float64Array.from({ length: radius + 1 }, (_, k) => (k === 0 ? 1 : Math.exp(-0.5 * (k / sigma) ** 2)));
  const result = new Float64Array(values.length);
  smoothInto(result, asFloat64(values), kernel);
  return result;
}
