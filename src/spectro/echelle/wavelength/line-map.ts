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
  points: Uint8Array;
  /** Four copies of `points`, each begun one bin later, so that any four bins are one aligned word. */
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
  return { start, bin, points, words: new Int32Array(copies.buffer), mean, variance };
}

/**
 * Slides peaks, at `offsets` bins from a first bin, along the whole map, and reports each first bin where they score
 * `least` or more. Four bins are summed at once, as the bytes of a word; a bias makes the top bit the test.
 */
export function scanMap(
  { words }: LineMap,
  offsets: Int32Array,
  least: number,
  sums: Int32Array,
  report: (bin: number, score: number) => void,
): void {
  const copy = words.length / 4;
  const count = copy - (Math.max(...offsets) >> 2) - 1;
  const at = (peak: number) => (offsets[peak] & 3) * copy + (offsets[peak] >> 2);
  const bias = 128 - least;
  sums.fill(bias * 0x01010101, 0, count);
  let peak = 0;
  for (; peak + 6 <= offsets.length; peak += 6)
    addSix(sums, count, words, at(peak), at(peak + 1), at(peak + 2), at(peak + 3), at(peak + 4), at(peak + 5));
  for (; peak < offsets.length; peak++) for (let i = 0, from = at(peak); i < count; i++) sums[i] += words[from + i];
  const bytes = new Uint8Array(sums.buffer);
  for (let i = 0; i < count; i++) {
    if ((sums[i] & 0x80808080) === 0) continue;
    for (let bin = 4 * i; bin < 4 * i + 4; bin++) if (bytes[bin] >= 128) report(bin, bytes[bin] - bias);
  }
}

function addSix(sums: Int32Array, count: number, words: Int32Array, ...from: number[]): void {
  const [a, b, c, d, e, f] = from;
  for (let i = 0; i < count; i++)
    sums[i] = (sums[i] + words[a + i] + words[b + i] + words[c + i] + words[d + i] + words[e + i] + words[f + i]) | 0;
}
