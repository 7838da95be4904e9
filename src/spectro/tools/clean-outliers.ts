import { median, robustSigma, type Values } from '../../numeric/statistics.js';

/**
 * A copy of a smooth sequence with NaN for each lone value that leaves its trend by over `kappa` times the scatter of
 * the steps, both on the way there and on the way back. A lasting step stays, and so do the two ends.
 */
export function cleanOutliers(values: Values, kappa = 4): Float64Array {
  const cleaned = Float64Array.from(values);
  const known = [...cleaned.keys()].filter((i) => Number.isFinite(values[i]));
  const steps = known.slice(1).map((i, k) => (values[i] - values[known[k]]) / (i - known[k]));
  const trend = median(steps);
  const limit = Math.max(kappa * robustSigma(steps, trend), 1e-9 * Math.abs(trend));
  for (let k = 1; k < steps.length; k++) {
    const [there, back] = [steps[k - 1] - trend, steps[k] - trend];
    if (there * back < 0 && Math.min(Math.abs(there), Math.abs(back)) > limit) cleaned[known[k]] = NaN;
  }
  return cleaned;
}
