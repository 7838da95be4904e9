import { binResiduals, medianFilter, subtractSky, withScratch, type ThreadPool } from '../../kernels/index.js';
import { argMax, clamp, median, sum } from '../../numeric/statistics.js';
import type { Cutout } from '../slits/cutout.js';

/** The sky-subtracted light along the slit in blocks of columns. Bin `k` of block `b` is at `b * bins + k`. */
export interface BlockProfiles {
  blocks: number;
  bins: number;
  /** The slit coordinate of bin 0, and the middle column of each block. */
  sOrigin: number;
  columns: number[];
  /** The mean above the smooth background, and its inverse variance. */
  signal: Float32Array;
  weight: Float32Array;
  /** The mean sky in a pixel, weighted like the signal. */
  sky: number;
  /** The relative error of the pixels' response, which ripples of the slit's transmission share. */
  responseError: number;
}

const BACKGROUND_RADIUS = 25;
const SPIKE_RADIUS = 4;

function takeMeans(pairs: Float64Array, means: Float32Array, weights: Float32Array): void {
  for (let k = 0; k < pairs.length >> 1; k++) {
    means[k] = pairs[2 * k] / pairs[2 * k + 1];
    weights[k] = pairs[2 * k + 1];
  }
}

export function blockProfiles(cut: Cutout, sky: Float32Array, pool?: ThreadPool): BlockProfiles {
  const { columns, rows } = cut;
  const blocks = clamp(Math.round(columns / 48), 4, 32);
  const sOrigin = Math.floor(cut.sOrigin.reduce((a, b) => Math.min(a, b)));
  const bins =
    Math.ceil(cut.sOrigin.reduce((top, origin, c) => Math.max(top, origin + rows * cut.sStep[c]), 0)) - sOrigin + 1;
  const sums = withScratch(sky.length, 1, ([residual]) => {
    subtractSky(cut, sky, residual);
    // What stands out from its own row is a cosmic ray or an emission line; neither should place a continuum.
    const continuum = medianFilter({ width: rows, height: columns, data: residual }, 0, SPIKE_RADIUS, { pool });
    const edge = (block: number): number => Math.ceil((block * columns) / blocks);
    return Array.from({ length: blocks }, (_, block) =>
      binResiduals(
        cut,
        { sky, residual, continuum },
        { origin: sOrigin, bins, from: edge(block), to: edge(block + 1) },
      ),
    );
  });
  const [means, weights] = [0, 1].map(() => new Float32Array(blocks * bins));
  sums.forEach((pairs, block) => takeMeans(pairs, means.subarray(block * bins), weights.subarray(block * bins)));
  const background = medianFilter({ width: bins, height: blocks, data: means }, BACKGROUND_RADIUS, 0);
  return {
    blocks,
    bins,
    sOrigin,
    columns: Array.from({ length: blocks }, (_, b) => ((b + 0.5) * columns) / blocks - 0.5),
    signal: means.map((mean, k) => (weights[k] > 0 ? mean - background[k] : 0)),
    weight: weights,
    responseError: Math.sqrt(median(cut.responseVariance.subarray((columns >> 1) * rows, ((columns >> 1) + 1) * rows))),
    sky: sum(sums.map((pairs) => pairs[2 * bins])) / sum(weights),
  };
}

/** A profile along the slit with its noise; NaN where no pixel was usable. */
export interface SlitProfile {
  signal: Float64Array;
  noise: Float64Array;
}

/** The weighted signal and the weight in each bin. */
interface BinSums {
  totals: Float64Array;
  weights: Float64Array;
}

function addBlock({ bins, signal, weight }: BlockProfiles, block: number, shift: number, sums: BinSums): void {
  const { totals, weights } = sums;
  for (let k = Math.max(0, -shift), end = Math.min(bins, bins - shift); k < end; k++) {
    const from = block * bins + k + shift;
    totals[k] += weight[from] * signal[from];
    weights[k] += weight[from];
  }
}

/** A bin whose smoothed weight is not above `least` has no signal. */
function smoothBin({ totals, weights }: BinSums, k: number, kernel: Float64Array, least: number, into: SlitProfile) {
  let total = 0;
  let norm = 0;
  let squares = 0;
  for (let j = Math.max(0, k - kernel.length + 1), end = Math.min(totals.length, k + kernel.length); j < end; j++) {
    const share = kernel[Math.abs(j - k)];
    total += share * totals[j];
    norm += share * weights[j];
    squares += share * share * weights[j];
  }
  const signal = total / norm;
  into.signal[k] = norm > least ? signal : NaN;
  into.noise[k] = Math.sqrt(squares) / norm;
}

/** The weighted mean of the blocks, each moved back by its `shifts` entry (NaN leaves it out), then smoothed. */
export function combineBlocks(profiles: BlockProfiles, shifts: readonly number[], sigma: number): SlitProfile {
  const { bins } = profiles;
  const sums = { totals: new Float64Array(bins), weights: new Float64Array(bins) };
  for (let block = 0; block < shifts.length; block++)
    if (!Number.isNaN(shifts[block])) addBlock(profiles, block, Math.round(shifts[block]) | 0, sums);
  const kernel = new Float64Array(Math.ceil(3 * sigma) + 1).map((_, k) => (k ? Math.exp(-0.5 * (k / sigma) ** 2) : 1));
  const least = 0.2 * sums.weights[argMax(sums.weights)] * Math.max(1, 2.5 * sigma);
  const result = { signal: new Float64Array(bins), noise: new Float64Array(bins) };
  for (let k = 0; k < bins; k++) smoothBin(sums, k, kernel, least, result);
  return result;
}
