import { clamp, runningMedian, sum, type Values } from '../statistics.js';
import { checkChoice, checkWhole } from './checks.js';

export type LowPassKind = 'linear' | 'gaussian';

/** The Gaussian's weight underflows to zero beyond this many samples. */
const GAUSSIAN_REACH = 27;

/** The median of the finite values within `halfWidth` of each. Values without a whole window are kept. */
export function medianFilter(values: Values, halfWidth: number): Float64Array {
  checkWhole('half-width', halfWidth, 0, values.length >> 1);
  const filtered = runningMedian(values, halfWidth);
  for (let i = 0, last = values.length - 1; i < halfWidth; i++) {
    filtered[i] = values[i];
    filtered[last - i] = values[last - i];
  }
  return filtered;
}

/** Convolves with a box, or with a Gaussian of sigma 1/sqrt(2), out to `halfWidth`. The end values hold beyond the ends. */
export function lowPass(values: Values, kind: LowPassKind, halfWidth: number): Float64Array {
  checkChoice('filter', kind, ['linear', 'gaussian']);
  checkWhole('half-width', halfWidth, 0, values.length >> 1);
  const reach = kind === 'linear' ? halfWidth : Math.min(halfWidth, GAUSSIAN_REACH);
  const kernel = new Float64Array(2 * reach + 1).map((_, k) => (kind === 'linear' ? 1 : Math.exp(-((k - reach) ** 2))));
  const [weight, last] = [sum(kernel), values.length - 1];
  return new Float64Array(values.length).map((_, i) => {
    let total = 0;
    for (let k = 0; k < kernel.length; k++) total += kernel[k] * values[clamp(i + k - reach, 0, last)];
    return total / weight;
  });
}
