import { gaussianSmooth } from '../../numeric/gaussian.js';
import { bridgeGaps, interpolate, intervalOf, sampleAt } from '../../numeric/interpolate.js';
import { argMax, clamp, median, runningMedian } from '../../numeric/statistics.js';
import { type ResampledSpectrum, resampleSpectrum } from '../combine/resample.js';
import { Flag, isBad } from '../detector/mask.js';
import type { Spectrum } from '../extract/spectrum.js';
import { combineResolution } from '../lsf/combine-resolution.js';
import { Refusal } from '../verdict.js';

export interface BlazedOrder {
  spectrum: Spectrum;
  /** The flat's lamp in the same rows. */
  blaze: Float64Array;
}

export interface MergedOrders {
  /** Adu that each row would have had at the peak of an order's blaze. */
  spectrum: ResampledSpectrum;
  /** The same of the flat's lamp. */
  blaze: Float64Array;
  overlaps: Overlap[];
}

/** Of two neighbours with enough light in common: the bluer one's level over the redder one's, each over its blaze. */
export interface Overlap {
  wave: number;
  ratio: number;
  error: number;
}

/** Shares of an order's blaze peak between which its weight rises from nothing to full. */
const TAPER = [0.04, 0.25];
/** An overlap is compared where both orders have this share of their blaze peaks, if that measures it to 1%. */
const OVERLAP = { blaze: 0.25, rows: 20, error: 0.01 };
/** Rows at the end of an order over which its weight rises, so that the next takes over without a step. */
const END_ROWS = 20;

const stepAt = (wave: Float64Array, row: number): number => {
  const i = clamp(row, 0, wave.length - 2);
  return wave[i + 1] - wave[i];
};

/** Even steps in velocity, of the size that the pixels have at the blaze peaks. Rounded, so that exposures share rows. */
function velocityGrid(orders: readonly BlazedOrder[]): Float64Array {
  const ends = orders.flatMap(({ spectrum: { wave, quality }, blaze }) => {
    const least = TAPER[0] * blaze[argMax(blaze)];
    const good = wave.filter((_, i) => !isBad(quality[i]) && blaze[i] > least);
    return good.length > 0 ? [good[0], good[good.length - 1]] : [];
  });
  const pixel = median(
    orders.map(({ spectrum: { wave }, blaze }) => stepAt(wave, argMax(blaze)) / wave[argMax(blaze)]),
  );
  const step = Number(pixel.toPrecision(2));
  const [low, high] = [Math.exp(step * Math.ceil(Math.log(Math.min(...ends)) / step)), Math.max(...ends)];
  const length = Math.floor(Math.log(high / low) / step) + 1;
  if (!(length >= 2))
    throw new Refusal('nothing-to-merge', 'Every pixel of every order is masked. Check the exposure and its flats.');
  return Float64Array.from({ length }, (_, i) => low * Math.exp(i * step));
}

/** The lamp's adu in each row of the grid, on a smooth curve through the blaze peaks. */
function blazeEnvelope(orders: readonly BlazedOrder[], grid: Float64Array): Float64Array {
  const peaks = orders
    .map(({ spectrum: { wave }, blaze }) => {
      const peak = argMax(blaze);
      return { at: wave[peak], level: Math.log((blaze[peak] / stepAt(wave, peak)) * wave[peak]) };
    })
    .filter(({ level }) => Number.isFinite(level))
    .sort((a, b) => a.at - b.at);
  const [at, levels] = [peaks.map(({ at }) => at), peaks.map(({ level }) => level)];
  const nodes = 16 * peaks.length;
  const span = (grid.length - 1) / nodes;
  const coarse = Array.from({ length: nodes + 1 }, (_, k) => interpolate(at, levels, sampleAt(grid, k * span)));
  const smooth = gaussianSmooth(coarse, 4);
  return grid.map((_, i) => Math.exp(sampleAt(smooth, i / span)) * (grid[1] / grid[0] - 1));
}

/** An order over its blaze, on the rows of the grid from `first` on. */
function onGrid({ spectrum, blaze }: BlazedOrder, grid: Float64Array) {
  const { wave, quality } = spectrum;
  const first = intervalOf(grid, wave[0]);
  const rows = grid.subarray(first, intervalOf(grid, wave[wave.length - 1]) + 2);
  const [flux, error, sky] = [spectrum.flux, spectrum.error, spectrum.sky].map((values) =>
    values.map((value, i) => value / blaze[i]),
  );
  const ratio = resampleSpectrum({ wave, flux, error, sky, quality }, rows, 'density');
  const peak = blaze[argMax(blaze)];
  const share = rows.map((at) => interpolate(wave, blaze, at) / peak);
  // Weights from each row's own error would favour the rows that fell low.
  const noise = bridgeGaps(runningMedian(ratio.binnedError, 7));
  const [from, to] = [ratio.quality.findIndex((q) => !isBad(q)), ratio.quality.findLastIndex((q) => !isBad(q))];
  const weight = share.map((level, i) => {
    const taper = clamp((level - TAPER[0]) / (TAPER[1] - TAPER[0]), 0, 1);
    const nearEnd = Math.min(1, (Math.min(i - from, to - i) + 1) / END_ROWS);
    return isBad(ratio.quality[i]) ? 0 : (taper * nearEnd) / noise[i] ** 2;
  });
  return { first, ratio, share, weight, spectrum };
}
type GriddedOrder = ReturnType<typeof onGrid>;

function overlapOf(blue: GriddedOrder, red: GriddedOrder): Overlap[] {
  let [count, ours, theirs, variance, waves] = [0, 0, 0, 0, 0];
  for (let j = 0, i = red.first - blue.first; i < blue.share.length && j < red.share.length; i++, j++) {
    if (!(Math.min(blue.share[i], red.share[j]) > OVERLAP.blaze && blue.weight[i] > 0 && red.weight[j] > 0)) continue;
    count++;
    waves += red.ratio.wave[j];
    ours += blue.ratio.flux[i];
    theirs += red.ratio.flux[j];
    variance += blue.ratio.binnedError[i] ** 2 + red.ratio.binnedError[j] ** 2;
  }
  const error = Math.sqrt(variance) / Math.abs(theirs);
  return count >= OVERLAP.rows && error < OVERLAP.error ? [{ wave: waves / count, ratio: ours / theirs, error }] : [];
}

const allOnGrid = (orders: readonly BlazedOrder[], grid: Float64Array): GriddedOrder[] =>
  orders.map((order) => onGrid(order, grid)).sort((a, b) => a.first - b.first || a.share.length - b.share.length);

const overlapsOf = (parts: readonly GriddedOrder[]): Overlap[] =>
  parts.slice(1).flatMap((red, k) => overlapOf(parts[k], red));

export function measureOverlaps(orders: readonly BlazedOrder[]): Overlap[] {
  return overlapsOf(allOnGrid(orders, velocityGrid(orders)));
}

/** Divides each order by its blaze and averages them by their weights. No order is scaled to fit its neighbours. */
export function mergeOrders(orders: readonly BlazedOrder[]): MergedOrders {
  const wave = velocityGrid(orders);
  const parts = allOnGrid(orders, wave);
  const [total, flux, error, binnedError, sky] = [0, 1, 2, 3, 4].map(() => new Float64Array(wave.length));
  const [quality, faults] = [0, 1].map(() => new Uint16Array(wave.length));
  for (const { first, ratio, weight } of parts) {
    weight.forEach((w, k) => {
      const i = first + k;
      if (!(w > 0)) return void (faults[i] |= ratio.quality[k]);
      total[i] += w;
      flux[i] += w * ratio.flux[k];
      sky[i] += w * ratio.sky[k];
      error[i] += (w * ratio.error[k]) ** 2;
      binnedError[i] += (w * ratio.binnedError[k]) ** 2;
      quality[i] |= ratio.quality[k];
    });
  }
  const blaze = blazeEnvelope(orders, wave);
  total.forEach((weight, i) => {
    const scale = weight > 0 ? blaze[i] / weight : NaN;
    flux[i] *= scale;
    sky[i] *= scale;
    error[i] = scale * Math.sqrt(error[i]);
    binnedError[i] = scale * Math.sqrt(binnedError[i]);
    if (!(weight > 0)) quality[i] = isBad(faults[i]) ? faults[i] : Flag.outsideSlit;
  });
  const overlaps = overlapsOf(parts);
  const weightOf = (k: number, row: number): number => parts[k].weight[row - parts[k].first] ?? 0;
  const resolution = combineResolution(
    wave,
    parts.map(({ spectrum }) => spectrum),
    weightOf,
    { resampled: true },
  );
  return { spectrum: { wave, flux, error, binnedError, sky, quality, resolution }, blaze, overlaps };
}
