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
    if (at < end) sample.push(pixels[at] as number);
  }
  return Float64Array.from(sample).sort();
}

/** The straight line of value against rank through the kept samples, and their scatter about it. */
function fitRanks(
  sample: Float64Array,
  kept: readonly number[],
): { at: (rank: number) => number; slope: number; scatter: number } {
  const mean = (of: (rank: number) => number): number => kept.reduce((sum, rank) => sum + of(rank), 0) / kept.length;
  const valueAt = (rank: number): number => sample[rank] as number;
  const [middle, level] = [mean((rank) => rank), mean(valueAt)];
  const slope = mean((rank) => (rank - middle) * (valueAt(rank) - level)) / mean((rank) => (rank - middle) ** 2);
  const at = (rank: number): number => level + slope * (rank - middle);
  return { at, slope, scatter: Math.sqrt(mean((rank) => (valueAt(rank) - at(rank)) ** 2)) };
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
  const [lowest, highest] = [sample[0] as number, sample[count - 1] as number];
  const needed = Math.max(FEWEST_KEPT, Math.floor(count / 2));
  const spread = Math.max(1, Math.floor(count / 100));

  let kept = Array.from(sample.keys());
  let slope = 0;
  for (let round = 0, before = Infinity; round < ROUNDS && kept.length < before && kept.length >= needed; round++) {
    const line = fitRanks(sample, kept);
    const fits = new Set(
      kept.filter((rank) => Math.abs((sample[rank] as number) - line.at(rank)) <= CLIP_SIGMA * line.scatter),
    );
    // Every sample that is out takes its neighbours with it.
    const out = new Uint8Array(count);
    for (let rank = 0; rank < count; rank++)
      if (!fits.has(rank)) out.fill(1, Math.max(0, rank - ((spread - 1) >> 1)), rank + (spread >> 1) + 1);
    [slope, before, kept] = [line.slope, kept.length, kept.filter((rank) => !out[rank])];
  }
  if (kept.length < needed) return [lowest, highest];

  const centre = (count - 1) >> 1;
  const median = ((sample[centre] as number) + (sample[count >> 1] as number)) / 2;
  const perRank = contrast > 0 ? slope / contrast : slope;
  return [Math.max(lowest, median - (centre - 1) * perRank), Math.min(highest, median + (count - centre) * perRank)];
}
