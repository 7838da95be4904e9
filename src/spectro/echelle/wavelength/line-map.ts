import type { Atlas } from './atlas.js';
import { localRanks } from './local-ranks.js';

export const BINS_PER_WINDOW = 256;
/** A line scores one point for each of these that its rank is below. */
const RANK_STEPS = [12, 24, 40, 64];
/** So many peaks at four points each stay below 128, which `scanMap` needs. */
export const MOST_PEAKS = 30;
const REACH = 1.1;

/** Points for a peak in each bin of log wavelength, by the strength of the listed lines there. */
export interface LineMap {
  start: number;
  bin: number;
  length: number;
  /** Four copies of the points, a byte a bin, each begun one bin later, so that any four bins are one aligned word. */
  words: Int32Array;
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
  const copies = new Uint8Array(4 * length);
  for (let shift = 0; shift < 4; shift++) copies.set(points.subarray(shift), shift * length);
  let [total, squares] = [0, 0];
  for (const value of points) [total, squares] = [total + value, squares + value * value];
  const mean = total / (length - 2 * BINS_PER_WINDOW);
  const variance = squares / (length - 2 * BINS_PER_WINDOW) - mean * mean;
  return { start, bin, length, words: new Int32Array(copies.buffer), mean, variance };
}

/** Adds to each of `sums` the points of peaks that lie `offsets` bins further on. A word holds four bins' sums. */
function addPeaks({ words }: LineMap, offsets: Int32Array, sums: Int32Array, count: number): void {
  const copy = words.length / 4;
  const at = (peak: number) => (offsets[peak] & 3) * copy + (offsets[peak] >> 2);
  let peak = 0;
  for (; peak + 6 <= offsets.length; peak += 6) {
    const [a, b, c, d, e, f] = [at(peak), at(peak + 1), at(peak + 2), at(peak + 3), at(peak + 4), at(peak + 5)];
    addSix(sums, count, words, a, b, c, d, e, f);
  }
  for (; peak < offsets.length; peak++) for (let i = 0, from = at(peak); i < count; i++) sums[i] += words[from + i];
}

/** The hot loop, which wants its offsets as plain integers. */
function addSix(
  sums: Int32Array,
  count: number,
  words: Int32Array,
  a: number,
  b: number,
  c: number,
  d: number,
  e: number,
  f: number,
): void {
  for (let i = 0; i < count; i++) {
    const three = (words[(a + i) | 0] + words[(b + i) | 0] + words[(c + i) | 0]) | 0;
    sums[i] = (sums[i] + three + words[(d + i) | 0] + words[(e + i) | 0] + words[(f + i) | 0]) | 0;
  }
}

/** Slides peaks, at `offsets` bins from a first bin, along the map, and reports where they score `least` or more. */
export function scanMap(
  map: LineMap,
  offsets: Int32Array,
  least: number,
  sums: Int32Array,
  report: (bin: number, score: number) => void,
): void {
  const count = map.length / 4 - (offsets.reduce((a, b) => Math.max(a, b)) >> 2) - 1;
  // With this bias, the top bit of each byte says whether its score is enough.
  const bias = 128 - least;
  addPeaks(map, offsets, sums.fill(bias * 0x01010101, 0, count), count);
  for (let i = 0; i < count; i++) {
    if ((sums[i] & 0x80808080) === 0) continue;
    const bytes = new Uint8Array(sums.buffer, 4 * i, 4);
    for (let k = 0; k < 4; k++) if (bytes[k] >= 128) report(4 * i + k, bytes[k] - bias);
  }
}

/** The score of peaks in `bins` for each shift from `-reach` to `reach`; zero where one would leave the map. */
export function scoreShifts(map: LineMap, bins: Int32Array, reach: number): Uint8Array {
  const scores = new Uint8Array(2 * reach + 8);
  const first = Math.max(-reach, -Math.min(...bins));
  const count = (Math.min(reach, map.length - 5 - Math.max(...bins)) - first + 4) >> 2;
  if (count <= 0) return scores;
  const sums = new Int32Array(count);
  const offsets = bins.map((bin) => bin + first);
  addPeaks(map, offsets, sums, count);
  scores.set(new Uint8Array(sums.buffer), first + reach);
  return scores;
}
