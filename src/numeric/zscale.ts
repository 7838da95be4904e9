import { sum } from './statistics.js';

export interface ZscaleOptions {
  /** How many pixels are looked at. */
  readonly samples?: number;
  /** The lower, the wider the range. */
  readonly contrast?: number;
}

const CLIP_SIGMA = 2.5;
const ROUNDS = 5;
const FEWEST_KEPT = 5;

/** Evenly spaced finite pixels, sorted. Where a step lands on one that is not finite, the next finite one serves. */
function sortedSample(pixels: ArrayLike<number>, count: number): Float64Array {
  const step = Math.max(1, Math.floor(pixels.length / count));
  const sample: number[] = [];
  for (let start = 0; start < pixels.length && sample.length < count; start += step) {
    const end = Math.min(pixels.length, start + step);
    let at = start;
    while (at < end && !Number.isFinite(pixels[at])) at++;
    if (at < end) sample.push(pixels[at]);
  }
  return Float64Array.from(sample).sort();
}

/** Fits a straight line of value against rank to the samples that are not `out`. Gives its slope and the next `out`. */
function clipAboutLine(sample: Float64Array, out: Uint8Array): { slope: number; out: Uint8Array; kept: number } {
  const count = sample.length;
  const centre = sample[count >> 1];
  let [n, sumX, sumY, sumXX, sumXY, sumYY] = [0, 0, 0, 0, 0, 0];
  for (let x = 0; x < count; x++) {
    if (out[x]) continue;
    const y = sample[x] - centre;
    n++;
    sumX += x;
    sumY += y;
    sumXX += x * x;
    sumXY += x * y;
    sumYY += y * y;
  }
  const slope = (n * sumXY - sumX * sumY) / (n * sumXX - sumX * sumX);
  const offset = (sumY - slope * sumX) / n;
  const limit = CLIP_SIGMA * Math.sqrt(Math.max(0, sumYY - offset * sumY - slope * sumXY) / n);

  // Every sample that is out takes its neighbours with it.
  const spread = Math.max(1, Math.floor(count / 100));
  const next = new Uint8Array(count);
  for (let x = 0; x < count; x++) {
    if (out[x] || Math.abs(sample[x] - centre - offset - slope * x) > limit)
      next.fill(1, Math.max(0, x - ((spread - 1) >> 1)), x + (spread >> 1) + 1);
  }
  return { slope, out: next, kept: count - sum(next) };
}

/**
 * The display range of IRAF's zscale: a span about the median, from the slope of the sorted pixels once their tails are clipped.
 * Pixels that are not finite are ignored; with none left the range is 0 to 1. The two ends are equal for a constant image.
 */
export function zscale(
  pixels: ArrayLike<number>,
  { samples = 1000, contrast = 0.25 }: ZscaleOptions = {},
): [number, number] {
  const sample = sortedSample(pixels, samples);
  const count = sample.length;
  if (count === 0) return [0, 1];
  const [lowest, highest] = [sample[0], sample[count - 1]];
  const needed = Math.max(FEWEST_KEPT, Math.floor(count / 2));

  let fit: ReturnType<typeof clipAboutLine> = { slope: 0, out: new Uint8Array(count), kept: count };
  for (let round = 0, before = Infinity; round < ROUNDS && fit.kept < before && fit.kept >= needed; round++) {
    before = fit.kept;
    fit = clipAboutLine(sample, fit.out);
  }
  if (fit.kept < needed) return [lowest, highest];

  const centre = (count - 1) >> 1;
  const median = (sample[centre] + sample[count >> 1]) / 2;
  const perRank = contrast > 0 ? fit.slope / contrast : fit.slope;
  return [Math.max(lowest, median - (centre - 1) * perRank), Math.min(highest, median + (count - centre) * perRank)];
}
