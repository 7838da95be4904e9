// The build reads this file by itself, so it imports nothing.

/** The networks that the build writes out as code, which sorts in registers. Others are followed from a table. */
export const UNROLLED_SIZES = [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16];

/** Medians are also written out for the window of 5 x 5 pixels. */
export const MEDIAN_SIZES = [...UNROLLED_SIZES, 25];

/** The comparators that sort `size` values: Batcher's merge exchange (Knuth, volume 3, algorithm 5.2.2M). */
export function sortingNetwork(size: number): [number, number][] {
  const pairs: [number, number][] = [];
  const top = size > 1 ? 1 << (31 - Math.clz32(size - 1)) : 0;
  for (let bit = top; bit > 0; bit >>= 1) {
    for (let span = 2 * top; span > bit; span >>= 1) {
      const [distance, side] = span > top ? [bit, 0] : [span - bit, bit];
      for (let i = 0; i + distance < size; i++) if ((i & bit) === side) pairs.push([i, i + distance]);
    }
  }
  return pairs;
}

/** A network as the stack kernel reads it: the number of comparators, then the byte offsets of their vectors. */
export function networkTable(size: number): Int32Array {
  const ranks = sortingNetwork(size).flat();
  const table = new Int32Array(1 + ranks.length);
  table[0] = ranks.length / 2;
  ranks.forEach((rank, i) => (table[1 + i] = 16 * rank));
  return table;
}
