import { clippedMean } from '../../numeric/statistics.js';
import type { Master } from './frame.js';
import type { Region } from './layout.js';
import { clippedSigma, sampleRegion } from './noise.js';

const TILE = 32;
const OUTLIER_SIGMA = 5;

/** Removes from `rest` its mean over each cell of the region, ignoring values beyond `reach`. */
function removeCellMeans(
  rest: Float32Array,
  width: number,
  region: Region,
  cell: [number, number],
  reach: number,
): void {
  const cellOfColumn = Int32Array.from({ length: width }, (_, x) => Math.floor((x - region.x0) / cell[0]));
  const totals = new Float64Array(Math.ceil((region.x1 - region.x0) / cell[0]));
  const counts = new Float64Array(totals.length);
  for (let top = region.y0; top < region.y1; top += cell[1]) {
    const bottom = Math.min(region.y1, top + cell[1]);
    totals.fill(0);
    counts.fill(0);
    for (let y = top; y < bottom; y++) {
      for (let x = region.x0; x < region.x1; x++) {
        const value = rest[y * width + x];
        if (!(Math.abs(value) < reach)) continue;
        totals[cellOfColumn[x]] += value;
        counts[cellOfColumn[x]]++;
      }
    }
    totals.forEach((total, k) => (totals[k] = total / Math.max(1, counts[k])));
    for (let y = top; y < bottom; y++) {
      for (let x = region.x0; x < region.x1; x++) rest[y * width + x] -= totals[cellOfColumn[x]];
    }
  }
}

/**
 * Keeps of a master only what is really there: the pattern of its rows, columns and large scales, pixels that
 * stand out, and of the rest the share that exceeds its own noise (a Wiener filter). A master of three biases
 * would otherwise add a third to the read variance of every frame. Works in place, one amplifier at a time.
 */
export function denoiseMaster(master: Master, amplifiers: readonly Region[]): Master {
  const { width, data, variance } = master;
  const rest = data.slice();
  for (const region of amplifiers) {
    const [columns, rows] = [region.x1 - region.x0, region.y1 - region.y0];
    const sample = (): Float64Array => sampleRegion(width, region, (i) => rest[i]);
    const level = clippedMean(sample());
    for (let y = region.y0; y < region.y1; y++)
      for (let x = region.x0; x < region.x1; x++) rest[y * width + x] -= level;
    const reach = 8 * clippedSigma(sample());
    removeCellMeans(rest, width, region, [1, rows], reach);
    removeCellMeans(rest, width, region, [columns, 1], reach);
    removeCellMeans(rest, width, region, [TILE, TILE], reach);

    const patternNoise = 1 / columns + 1 / rows + 1 / TILE ** 2;
    const excess = clippedSigma(sampleRegion(width, region, (i) => rest[i] / Math.sqrt(variance[i]))) ** 2;
    const kept = Math.max(0, 1 - 1 / excess);
    const outlier = OUTLIER_SIGMA ** 2 * Math.max(1, excess);
    for (let y = region.y0; y < region.y1; y++) {
      for (let i = y * width + region.x0; i < y * width + region.x1; i++) {
        if (!(rest[i] * rest[i] < outlier * variance[i])) continue;
        data[i] -= (1 - kept) * rest[i];
        variance[i] *= Math.min(1, kept + patternNoise);
      }
    }
  }
  return master;
}
