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
    let miss = y[i];
    let stated = 1 / weight[i];
    let gain = 1;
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

/** In powers of `x - centre`. */
interface Parabola {
  centre: number;
  level: number;
  slope: number;
  curvature: number;
}

function parabolaAt({ centre, level, slope, curvature }: Parabola, x: number): number {
  return level + (x - centre) * (slope + (x - centre) * curvature);
}

/** A parabola through three or more of the points, if they lie on one within their errors. */
export function smoothThrough({ x, y, weight }: WeightedPoints, indices: number[]): Parabola | undefined {
  let total = 0;
  let centre = 0;
  let mean = 0;
  for (let k = 0; k < indices.length; k++) {
    const i = indices[k];
    total += weight[i];
    centre += weight[i] * x[i];
    mean += weight[i] * y[i];
  }
  centre /= total;
  mean /= total;
  // Weighted sums of powers of t = x - centre, and of their products with v = y - mean.
  let t2 = 0;
  let t3 = 0;
  let t4 = 0;
  let vt = 0;
  let vt2 = 0;
  let v2 = 0;
  for (let k = 0; k < indices.length; k++) {
    const i = indices[k];
    const t = x[i] - centre;
    const v = y[i] - mean;
    t2 += weight[i] * t * t;
    t3 += weight[i] * t * t * t;
    t4 += weight[i] * t * t * t * t;
    vt += weight[i] * v * t;
    vt2 += weight[i] * v * t * t;
    v2 += weight[i] * v * v;
  }
  const curvature = (vt2 - (vt * t3) / t2) / (t4 - (t3 * t3) / t2 - (t2 * t2) / total);
  const slope = (vt - curvature * t3) / t2;
  const parabola = { centre, level: mean - (curvature * t2) / total, slope, curvature };
  return v2 - slope * vt - curvature * vt2 < SMOOTH * (indices.length - 3) ? parabola : undefined;
}

/** Up to four points on each side of a run, in rising order, without the spikes. */
function neighboursOf(first: number, last: number, spikes: Uint8Array): number[] {
  const around: number[] = [];
  for (let i = Math.max(0, first - 4); i <= last + 4 && i < spikes.length; i++)
    if ((i < first || i > last) && !spikes[i]) around.push(i);
  return around;
}

function markSpikes(points: WeightedPoints, first: number, last: number, spikes: Uint8Array): void {
  const { x, y, weight } = points;
  const around = neighboursOf(first, last, spikes);
  const smooth = around.length >= 6 ? smoothThrough(points, around) : undefined;
  if (!smooth) return;
  // The curve's own error is about that of a point, and more where it bends, as on the crest of a ripple.
  const bend = (Math.abs(smooth.curvature) * (x[around[around.length - 1]] - x[around[0]]) ** 2) / 4;
  for (let i = first; i <= last; i++)
    spikes[i] |= +(Math.abs(y[i] - parabolaAt(smooth, x[i])) > OUTLIER_SIGMAS * Math.sqrt(1.5 / weight[i]) + bend / 2);
}

/**
 * The points that stand off a smooth curve which carries on at both sides of them, alone or in runs of up to five
 * that are narrower than `widest`: unlisted lines, ghosts and cosmic rays. An edge or a ripple has no such curve.
 */
export function findSpikes(points: WeightedPoints, widest: number): Set<number> {
  const { x } = points;
  const spikes = new Uint8Array(x.length);
  for (let length = 1; length <= 5; length++) {
    for (let first = 2, last = length + 1; last + 2 < x.length; first++, last++)
      if (x[last] - x[first] <= widest) markSpikes(points, first, last, spikes);
  }
  // A line's wings are too weak to be found, but strong enough to draw knots.
  const isWing = (i: number, next: number) => spikes[next] === 1 && Math.abs(x[next] - x[i]) < widest / 4;
  return new Set([...x.keys()].filter((i) => spikes[i] === 1 || isWing(i, i - 1) || isWing(i, i + 1)));
}
