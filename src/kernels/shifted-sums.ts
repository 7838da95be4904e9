import { checkInteger } from './checks.js';
import { runJob } from './job.js';

const LARGEST_SUM = 255;
/** A hit holds its place in 23 bits. */
const MOST_PLACES = 1 << 23;

export interface ShiftedSumOptions {
  /** Receives the sums. */
  into?: Uint8Array;
  /** Sums of at least `least` are reported, in rising place. `report` must not call a kernel. */
  hits?: { least: number; report: (place: number, sum: number) => void };
}

/** For each place below `count`, the sum of `bytes[place + offset]` over the offsets. No sum may exceed 255. */
export function sumShifted(bytes: Uint8Array, offsets: Int32Array, count: number, options: ShiftedSumOptions): void {
  const { into, hits } = options;
  checkInteger('count', count, 0, MOST_PLACES);
  let first = bytes.length;
  let end = 0;
  for (let i = 0; i < offsets.length; i++) {
    first = Math.min(first, offsets[i]);
    end = Math.max(end, offsets[i] + count);
  }
  if (first < 0 || end > bytes.length) throw new RangeError('An offset leads outside the bytes that are summed.');
  const least = Math.max(0, Math.min(LARGEST_SUM, hits?.least ?? LARGEST_SUM));
  runJob({
    kernel: 'shiftedSums',
    tasks: 1,
    nanoseconds: 0,
    stage(_, slot) {
      // The kernel reads and writes up to 63 bytes past the end, which a slot has room for.
      const source = slot.put(bytes.subarray(first, end)) - first;
      const sums = slot.reserve(count);
      const noted = slot.reserve(4 * count);
      return {
        args: [source, slot.put(offsets), offsets.length, count, least, sums, noted],
        collect(found) {
          if (into) slot.take(sums, into.subarray(0, count));
          const list = slot.view(Int32Array, noted, found);
          for (let i = 0; hits && i < found; i++) hits.report(list[i] >> 8, list[i] & LARGEST_SUM);
        },
      };
    },
  });
}
