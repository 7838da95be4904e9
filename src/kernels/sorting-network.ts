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
