import { medianFilter, type ThreadPool } from '../../kernels/index.js';
import { inRuns } from '../../numeric/runs.js';
import { clamp, median } from '../../numeric/statistics.js';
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

function subtractSky(
  { data, mask }: Cutout,
  sky: Float32Array,
  residual: Float32Array,
  from: number,
  to: number,
): void {
  for (let i = from; i < to; i++) residual[i] = mask[i] === 0 ? data[i] - sky[i] : NaN;
}

/** What the pixels show, and its weighted sums by bin. */
interface Sums {
  sky: Float32Array;
  residual: Float32Array;
  continuum: Float32Array;
  totals: Float64Array;
  weights: Float64Array;
  skyTotal: Float64Array;
}

/** A pixel goes into the bin `base + s`. */
function addColumn({ rows, floor, shot, mask, s }: Cutout, sums: Sums, column: number, base: number): void {
  const { sky, residual, continuum, totals, weights } = sums;
  let skyTotal = sums.skyTotal[0];
  for (let i = column * rows, end = i + rows; i < end; i++) {
    if (mask[i] !== 0) continue;
    const level = sky[i] > 0 ? sky[i] : 0;
    const variance = floor[i] + shot[i] * level;
    const light = continuum[i] > 0 ? continuum[i] : 0;
    const spike = residual[i] - continuum[i];
    if (spike * spike > 20 * (variance + shot[i] * light + 0.01 * light * light)) continue;
    const bin = (base + s[i]) | 0;
    totals[bin] += residual[i] / variance;
    weights[bin] += 1 / variance;
    skyTotal += level / variance;
  }
  sums.skyTotal[0] = skyTotal;
}

function addColumns(cut: Cutout, sums: Sums, blocks: number, bins: number, sOrigin: number): void {
  for (let column = 0; column < cut.columns; column++)
    addColumn(cut, sums, column, Math.floor((column * blocks) / cut.columns) * bins + 0.5 - sOrigin);
}

export function blockProfiles(cut: Cutout, sky: Float32Array, pool?: ThreadPool): BlockProfiles {
  const { columns, rows, data } = cut;
  const residual = new Float32Array(data.length);
  inRuns(data.length, (from, to) => subtractSky(cut, sky, residual, from, to));
  // What stands out from its own row is a cosmic ray or an emission line; neither should place a continuum.
  const continuum = medianFilter({ width: rows, height: columns, data: residual }, 0, SPIKE_RADIUS, { pool });

  const blocks = clamp(Math.round(columns / 48), 4, 32);
  const sOrigin = Math.floor(cut.sOrigin.reduce((a, b) => Math.min(a, b)));
  const bins =
    Math.ceil(cut.sOrigin.reduce((top, origin, c) => Math.max(top, origin + rows * cut.sStep[c]), 0)) - sOrigin + 1;
  const totals = new Float64Array(blocks * bins);
  const weights = new Float64Array(blocks * bins);
  const sums = { sky, residual, continuum, totals, weights, skyTotal: new Float64Array(1) };
  addColumns(cut, sums, blocks, bins, sOrigin);
  const means = Float32Array.from(totals, (total, k) => total / weights[k]);
  const background = medianFilter({ width: bins, height: blocks, data: means }, BACKGROUND_RADIUS, 0);
  return {
    blocks,
    bins,
    sOrigin,
    columns: Array.from({ length: blocks }, (_, b) => ((b + 0.5) * columns) / blocks - 0.5),
    signal: means.map((mean, k) => (weights[k] > 0 ? mean - background[k] : 0)),
    weight: Float32Array.from(weights),
    responseError: Math.sqrt(median(cut.responseVariance.subarray((columns >> 1) * rows, ((columns >> 1) + 1) * rows))),
    sky: sums.skyTotal[0] / weights.reduce((a, b) => a + b),
  };
}

/** A profile along the slit with its noise; NaN where no pixel was usable. */
export interface SlitProfile {
  signal: Float64Array;
  noise: Float64Array;
}

/** The weighted mean of the blocks, each moved back by its `shifts` entry (NaN leaves it out), then smoothed. */
export function combineBlocks(profiles: BlockProfiles, shifts: readonly number[], sigma: number): SlitProfile {
  const { bins, signal, weight } = profiles;
  const totals = new Float64Array(bins);
  const weights = new Float64Array(bins);
  shifts.forEach((exact, block) => {
    const shift = Math.round(exact);
    for (let k = Math.max(0, -shift); k < Math.min(bins, bins - shift); k++) {
      const from = block * bins + k + shift;
      totals[k] += weight[from] * signal[from];
      weights[k] += weight[from];
    }
  });
  const radius = Math.ceil(3 * sigma);
  const kernel = Float64Array.from({ length: radius + 1 }, (_, k) => (k === 0 ? 1 : Math.exp(-0.5 * (k / sigma) ** 2)));
  const fullWeight = weights.reduce((a, b) => Math.max(a, b));
  const result = { signal: new Float64Array(bins), noise: new Float64Array(bins) };
  for (let k = 0; k < bins; k++) {
    let total = 0;
    let norm = 0;
    let squares = 0;
    for (let j = Math.max(0, k - radius); j <= Math.min(bins - 1, k + radius); j++) {
      const share = kernel[Math.abs(j - k)];
      total += share * totals[j];
      norm += share * weights[j];
      squares += share * share * weights[j];
    }
    result.signal[k] = norm > 0.2 * fullWeight * Math.max(1, 2.5 * sigma) ? total / norm : NaN;
    result.noise[k] = Math.sqrt(squares) / norm;
  }
  return result;
}
