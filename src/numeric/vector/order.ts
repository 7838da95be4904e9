import type { Values } from '../statistics.js';
import { checkChoice, checkLength, illegal } from './checks.js';

/** A sorted copy, with NaN last. */
export function sort(values: Values, order: 'ascending' | 'descending' = 'ascending'): Float64Array {
  checkChoice('order', order, ['ascending', 'descending']);
  const sorted = Float64Array.from(values).sort();
  if (order === 'descending') {
    const firstNaN = sorted.findIndex(Number.isNaN);
    sorted.subarray(0, firstNaN < 0 ? sorted.length : firstNaN).reverse();
  }
  return sorted;
}

/** The index of the first of the rising values that is not below `value`. */
export function firstFrom(rising: Values, value: number): number {
  let [low, high] = [0, rising.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rising[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** `find` without its checks: -1 if there are no values. */
export function nearestIndex(rising: Values, value: number): number {
  const after = Math.min(rising.length - 1, firstFrom(rising, value));
  return after > 0 && value - rising[after - 1] < rising[after] - value ? after - 1 : after;
}

/** The index of the value nearest to `key`, by bisection. Of two that are equally near, it is the larger's. */
export function find(rising: Values, key: number): number {
  checkLength(rising, 1, 'A search');
  if (Number.isNaN(key)) throw illegal('No value is nearest to NaN.');
  if (!(rising[0] <= rising[rising.length - 1]))
    throw illegal('A search needs values in ascending order, without NaN.');
  return nearestIndex(rising, key);
}
