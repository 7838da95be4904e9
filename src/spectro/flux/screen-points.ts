import { evaluatePolynomial, fitPolynomial } from '../../numeric/polynomial.js';
import { MAD_TO_SIGMA, median } from '../../numeric/statistics.js';
import type { WeightedPoints } from './knot-spline.js';

/** No flux table is smoother than this from bin to bin. */
const LEAST_SCATTER = 0.0012;
const OUTLIER_SIGMAS = 4.5;
/** Neighbours lie on a smooth curve if their reduced chi squared about it is below this. */
const SMOOTH = 3;

export function pickPoints({ x, y, weight }: WeightedPoints, indices: readonly number[]): WeightedPoints {
  const pick = (values: Float64Array) => Float64Array.from(indices, (i) => values[i]);
  return { x: pick(x), y: pick(y), weight: pick(weight) };
}

/** The scatter that the stated errors leave unexplained, from how far each point is off the cubic through its neighbours. */
export function excessScatter({ x, y, weight }: WeightedPoints): number {
  const misses: { miss: number; stated: number; gain: number }[] = [];
  for (let i = 2; i < x.length - 2; i++) {
    const around = [i - 2, i - 1, i + 1, i + 2];
    let [miss, stated, gain] = [y[i], 1 / weight[i], 1];
    for (const j of around) {
      const share = around.reduce((product, k) => (k === j ? product : (product * (x[i] - x[k])) / (x[j] - x[k])), 1);
      miss -= share * y[j];
      stated += (share * share) / weight[j];
      gain += share * share;
    }
    misses.push({ miss: Math.abs(miss), stated, gain });
  }
  const spread = (scatter: number) =>
    MAD_TO_SIGMA * median(misses.map(({ miss, stated, gain }) => miss / Math.sqrt(stated + gain * scatter ** 2)));
  let scatter = LEAST_SCATTER;
  while (spread(scatter) > 1) scatter *= 1.1;
  return scatter;
}

/** A polynomial through some of the points, if they lie on one within their errors. */
export function smoothThrough(
  points: WeightedPoints,
  indices: number[],
  degree: number,
): ((x: number) => number) | undefined {
  const { x, y, weight } = pickPoints(points, indices);
  const polynomial = fitPolynomial(x, y, degree, weight);
  const at = (wave: number) => evaluatePolynomial(polynomial, wave);
  const chiSquared = x.reduce((total, wave, i) => total + weight[i] * (y[i] - at(wave)) ** 2, 0);
  return chiSquared < SMOOTH * (x.length - degree - 1) ? at : undefined;
}

/**
 * The points that stand off a smooth curve which carries on at both sides of them, alone or in runs of up to five
 * that are narrower than `widest`: unlisted lines, ghosts and cosmic rays. An edge or a ripple has no such curve.
 */
export function findSpikes(points: WeightedPoints, widest: number): Set<number> {
  const { x, y, weight } = points;
  const spikes = new Set<number>();
  for (let length = 1; length <= 5; length++) {
    for (let first = 2; first + length + 2 <= x.length; first++) {
      const last = first + length - 1;
      if (x[last] - x[first] > widest) continue;
      const sides = [-4, -3, -2, -1].flatMap((step) => [first + step, last - step]);
      const around = sides.filter((i) => i >= 0 && i < x.length && !spikes.has(i));
      const smooth = around.length >= 6 && smoothThrough(points, around, 2);
      if (!smooth) continue;
      // The curve's own error is about that of a point, and more where it bends, as on the crest of a ripple.
      const [low, high] = [x[Math.min(...around)], x[Math.max(...around)]];
      const bend = Math.abs(smooth((low + high) / 2) - (smooth(low) + smooth(high)) / 2);
      for (let i = first; i <= last; i++)
        if (Math.abs(y[i] - smooth(x[i])) > OUTLIER_SIGMAS * Math.sqrt(1.5 / weight[i]) + bend / 2) spikes.add(i);
    }
  }
  // A line's wings are too weak to be found, but strong enough to draw knots.
  const isWing = (i: number, next: number) => spikes.has(next) && Math.abs(x[next] - x[i]) < widest / 4;
  return new Set([...x.keys()].filter((i) => spikes.has(i) || isWing(i, i - 1) || isWing(i, i + 1)));
}
