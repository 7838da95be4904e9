import { sumShifted } from '../../../kernels/index.js';
import type { Atlas } from './atlas.js';
import { localRanks } from './local-ranks.js';

export const BINS_PER_WINDOW = 256;
/** A line scores one point for each of these that its rank is below. */
const RANK_STEPS = [12, 24, 40, 64];
/** So many peaks at four points each fit into a byte, which `sumShifted` needs. */
export const MOST_PEAKS = 30;
const REACH = 1.1;

/** Points for a peak in each bin of log wavelength, by the strength of the listed lines there. */
export interface LineMap {
  start: number;
  bin: number;
  length: number;
  points: Uint8Array;
  /** Of the points in a bin taken at random. */
  mean: number;
  variance: number;
}

/** The map for orders whose lines cover about `span` in log wavelength. */
export function lineMap({ logs, strengths }: Atlas, span: number): LineMap {
  const bin = span / BINS_PER_WINDOW;
  const start = logs[0] - span;
  const length = 4 * Math.ceil((logs[logs.length - 1] + span - start) / bin / 4);
  const points = new Uint8Array(length);
  localRanks(logs, strengths, span, RANK_STEPS.at(-1)).forEach((rank, i) => {
    const worth = RANK_STEPS.filter((step) => rank < step).length;
    const place = (logs[i] - start) / bin;
    for (let k = Math.ceil(place - REACH); k <= place + REACH; k++) points[k] = Math.max(points[k], worth);
  });
  const total = points.reduce((sum, value) => sum + value, 0);
  const squares = points.reduce((sum, value) => sum + value * value, 0);
  const mean = total / (length - 2 * BINS_PER_WINDOW);
  const variance = squares / (length - 2 * BINS_PER_WINDOW) - mean * mean;
  return { start, bin, length, points, mean, variance };
}

/** Slides peaks, at `offsets` bins from a first bin, along the map, and reports where they score `least` or more. */
export function scanMap(
  map: LineMap,
  offsets: Int32Array,
  least: number,
  report: (bin: number, score: number) => void,
): void {
  const count = map.length - (offsets.reduce((a, b) => Math.max(a, b)) & ~3) - 4;
  if (count > 0) sumShifted(map.points, offsets, count, { hits: { least, report } });
}

/** The score of peaks in `bins` for each shift from `-reach` to `reach`; zero where one would leave the map. */
export function scoreShifts(map: LineMap, bins: Int32Array, reach: number): Uint8Array {
  const scores = new Uint8Array(2 * reach + 8);
  const first = Math.max(-reach, -Math.min(...bins));
  const count = (Math.min(reach, map.length - 5 - Math.max(...bins)) - first + 4) & ~3;
  const offsets = bins.map((bin) => bin + first);
  if (count > 0) sumShifted(map.points, offsets, count, { into: scores.subarray(first + reach) });
  return scores;
}
