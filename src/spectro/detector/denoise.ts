import { PATTERN_TILE as TILE, shrinkDepartures, sumDepartures, type Pattern } from '../../kernels/index.js';
import { clippedMean, mean, sum } from '../../numeric/statistics.js';
import type { Master } from './frame.js';
import type { Region } from './layout.js';
import { clippedSigma, samplePixels, sampleRegion } from './noise.js';

const OUTLIER_SIGMA = 5;

/** What a region's pixels share: the level of each column, and the offset of each run of pixels that a row has in a tile. */
function patternOf({ width, data }: Master, region: Region): Pattern {
  const [columns, rows] = [region.x1 - region.x0, region.y1 - region.y0];
  const sample = samplePixels(data, width, region);
  const [level, reach] = [clippedMean(sample), 8 * clippedSigma(sample)];
  const { ofColumn: totals, ofRun, tiles } = sumDepartures(data, { ...region, width }, level, reach);
  const runsOf = (y: number): Float64Array => ofRun.subarray(y * tiles, (y + 1) * tiles);
  const ofColumn = totals.map((total) => level + total / rows);
  const spans = Array.from({ length: tiles }, (_, tile) => totals.subarray(tile * TILE, (tile + 1) * TILE));
  const explained = spans.map((span) => sum(span) / rows);
  for (let top = 0; top < rows; top += TILE) {
    const band = Array.from({ length: Math.min(TILE, rows - top) }, (_, k) => runsOf(top + k));
    const ofRow = band.map((runs) => (sum(runs) - sum(explained)) / columns);
    spans.forEach((span, tile) => {
      const ofTile = (mean(band.map((runs) => runs[tile])) - explained[tile]) / span.length - mean(ofRow);
      band.forEach((runs, k) => (runs[tile] = ofRow[k] + ofTile));
    });
  }
  return { ofColumn, ofRun, tiles };
}

/**
 * Keeps of a master only what is really there: the pattern of its rows, columns and large scales, pixels that
 * stand out, and of the rest the share that exceeds its own noise (a Wiener filter). A master of three biases
 * would otherwise add a third to the read variance of every frame. Works in place, one amplifier at a time.
 */
export function denoiseMaster(master: Master, amplifiers: readonly Region[]): Master {
  const { width, data, variance } = master;
  for (const region of amplifiers) {
    const [columns, rows] = [region.x1 - region.x0, region.y1 - region.y0];
    const pattern = patternOf(master, region);
    const { ofColumn, ofRun, tiles } = pattern;
    const pulls = sampleRegion(width, region, (i) => {
      const x = (i % width) - region.x0;
      const run = (Math.floor(i / width) - region.y0) * tiles + Math.floor(x / TILE);
      return (data[i] - ofColumn[x] - ofRun[run]) / Math.sqrt(variance[i]);
    });
    const excess = Math.max(1, clippedSigma(pulls) ** 2 || 1);
    const kept = 1 - 1 / excess;
    const varianceShare = Math.min(1, kept + 1 / columns + 1 / rows + 1 / TILE ** 2);
    const shrinking = { kept, varianceShare, outlier: OUTLIER_SIGMA ** 2 * excess };
    shrinkDepartures(master, { ...region, width }, pattern, shrinking);
  }
  return master;
}
