import { inBands, runJob } from './job.js';

export const BAND_LINES = 27;
const TASK_LENGTH = 2048;

/** Where the lines of a band lie among the pixels: the first value, and the strides along a line and to the next. */
export interface BandLines {
  first: number;
  length: number;
  along: number;
  apart: number;
}

function gatherAcross(
  data: Float32Array,
  first: number,
  apart: number,
  into: Float32Array,
  at: number,
  length: number,
): void {
  for (let line = 0; line < BAND_LINES; line++) into[at + line * length] = data[first + line * apart];
}

/** One line from 27: the mean of three pseudo-medians, each of every third line. A NaN spoils its place. */
export function cutThroughBand(data: Float32Array, { first, length, along, apart }: BandLines): Float32Array {
  const cut = new Float32Array(length);
  const tasks = inBands(length, TASK_LENGTH, (slot, start, end) => {
    const count = end - start;
    const [address, out] = [slot.reserve(4 * BAND_LINES * count), slot.reserve(4 * count)];
    const lines = slot.view(Float32Array, address, BAND_LINES * count);
    if (along === 1) {
      for (let line = 0, at = first + start; line < BAND_LINES; line++, at += apart)
        lines.set(data.subarray(at, at + count), line * count);
    } else for (let i = 0; i < count; i++) gatherAcross(data, first + (start + i) * along, apart, lines, i, count);
    return { args: [address, count, out], collect: () => slot.take(out, cut.subarray(start, end)) };
  });
  runJob({ kernel: 'bandCut', nanoseconds: 0, ...tasks });
  return cut;
}
