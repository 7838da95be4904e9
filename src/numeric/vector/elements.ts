// What typed arrays do themselves, but with an error where they would clip or give undefined.
import type { Values } from '../statistics.js';
import { checkSameLength, checkWhole, VectorError } from './checks.js';

function checkIndex(values: Values, index: number): void {
  checkWhole('index', index, 0);
  if (index >= values.length)
    throw new VectorError('out-of-range', `A vector of ${values.length} values has no index ${index}.`);
}

export function create(length: number, value = 0): Float64Array {
  checkWhole('length', length, 1);
  return new Float64Array(length).fill(value);
}

export function copy(values: Values, into: Float64Array = new Float64Array(values.length)): Float64Array {
  checkSameLength(values, into);
  into.set(values);
  return into;
}

/** A copy that is cut to this length, or filled up with zeros. */
export function resize(values: Values, length: number): Float64Array {
  return create(length).map((_, i) => (i < values.length ? values[i] : 0));
}

export function get(values: Values, index: number): number {
  checkIndex(values, index);
  return values[index];
}

export function set(values: Values & Record<number, number>, index: number, value: number): void {
  checkIndex(values, index);
  values[index] = value;
}

/** A copy of every `step`th value from `first` to `last`, both included. */
export function extract(values: Values, first: number, last: number, step = 1): Float64Array {
  checkIndex(values, first);
  checkIndex(values, last);
  checkWhole('last index', last, first);
  checkWhole('step', step, 1);
  return create(Math.floor((last - first) / step) + 1).map((_, i) => values[first + i * step]);
}
