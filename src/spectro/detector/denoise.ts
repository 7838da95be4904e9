import { clippedMean, mean, sum } from '../../numeric/statistics.js';
import type { Master } from './frame.js';
import type { Region } from './layout.js';
import { clippedSigma, sampleRegion } from './noise.js';

const TILE = 32;
const OUTLIER_SIGMA = 5;

/** What a region's pixels share: the level of each column, and the offset of each run of pixels that a row has in a tile. */
interface Pattern {
  ofColumn: Float64Array;
  /** By row, then tile. */
  ofRun: Float64Array;
  tiles: number;
}

/** Adds one row's departures from `level` to the sums of its columns and its runs. One beyond `reach` counts as that much. */
function addRow(row: Float32Array, level: number, reach: number, ofColumn: Float64Array, ofRun: Float64Array): void {
  for (let tile = 0; tile < ofRun.length; tile++) {
    const end = Math.min(row.length, (tile + 1) * TILE);
    let total = 0;
    for (let x = tile * TILE; x < end; x++) {
      const value = row[x] - level;
      const limited = value > reach ? reach : value < -reach ? -reach : value || 0;
      ofColumn[x] += limited;
      total += limited;
    }
    ofRun[tile] = total;
  }
}

function patternOf({ width, data }: Master, region: Region): Pattern {
  const [columns, rows] = [region.x1 - region.x0, region.y1 - region.y0];
  const sample = sampleRegion(width, region, (i) => data[i]);
  const [level, reach] = [clippedMean(sample), 8 * clippedSigma(sample)];
  const tiles = Math.ceil(columns / TILE);
  const totals = new Float64Array(columns);
  const ofRun = new Float64Array(rows * tiles);
  const runsOf = (y: number): Float64Array => ofRun.subarray(y * tiles, (y + 1) * tiles);
  for (let y = 0; y < rows; y++) {
    const first = (region.y0 + y) * width + region.x0;
    addRow(data.subarray(first, first + columns), level, reach, totals, runsOf(y));
  }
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

/** Draws each pixel of a row towards the pattern, keeping the share `kept` of its departure, unless it stands out. */
function shrinkRow(
  data: Float32Array,
  variance: Float32Array,
  ofColumn: Float64Array,
  ofRun: Float64Array,
  kept: number,
  varianceShare: number,
  outlier: number,
): void {
  for (let x = 0; x < data.length; x++) {
    const rest = data[x] - ofColumn[x] - ofRun[(x / TILE) | 0];
    if (!(rest * rest < outlier * variance[x])) continue;
    data[x] -= (1 - kept) * rest;
    variance[x] *= varianceShare;
  }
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
    const { ofColumn, ofRun, tiles } = patternOf(master, region);
    const pulls = sampleRegion(width, region, (i) => {
      const x = (i % width) - region.x0;
      const run = (Math.floor(i / width) - region.y0) * tiles + Math.floor(x / TILE);
      return (data[i] - ofColumn[x] - ofRun[run]) / Math.sqrt(variance[i]);
    });
    const excess = Math.max(1, clippedSigma(pulls) ** 2 || 1);
    const kept = 1 - 1 / excess;
    const varianceShare = Math.min(1, kept + 1 / columns + 1 / rows + 1 / TILE ** 2);
    for (let y = 0; y < rows; y++) {
      const first = (region.y0 + y) * width + region.x0;
      const runs = ofRun.subarray(y * tiles, (y + 1) * tiles);
      shrinkRow(
        data.subarray(first, first + columns),
        variance.subarray(first, first + columns),
        ofColumn,
        runs,
        kept,
        varianceShare,
        OUTLIER_SIGMA ** 2 * excess,
      );
    }
  }
  return master;
}
