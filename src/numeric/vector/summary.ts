// The engine's statistics, with an error where those give NaN for too few values.
import * as statistics from '../statistics.js';
import type { Values } from '../statistics.js';
import { checkChoice, checkLength } from './checks.js';

function extreme(values: Values, pick: (a: number, b: number) => number): number {
  let found = values[0];
  for (let i = 1; i < values.length; i++) found = pick(found, values[i]);
  return found;
}

export function min(values: Values): number {
  checkLength(values, 1, 'A minimum');
  return extreme(values, Math.min);
}

export function max(values: Values): number {
  checkLength(values, 1, 'A maximum');
  return extreme(values, Math.max);
}

export function mean(values: Values): number {
  checkLength(values, 1, 'A mean');
  return statistics.mean(values);
}

/** The median of the finite values. Of an even number, it is the mean or the lower of the middle two. */
export function median(values: Values, even: 'mean' | 'lower' = 'mean'): number {
  checkLength(values, 1, 'A median');
  checkChoice('rule for an even number', even, ['mean', 'lower']);
  if (even === 'mean') return statistics.median(values);
  const finite = Float64Array.from(values).filter(Number.isFinite).sort();
  return finite.length > 0 ? finite[(finite.length - 1) >> 1] : NaN;
}

/** The sample standard deviation, which divides by one less than the length. */
export function stdev(values: Values): number {
  checkLength(values, 2, 'A standard deviation');
  return statistics.standardDeviation(values);
}
