// Each operation returns a new array, or fills `into`, which may be its own input.
import type { Values } from '../statistics.js';
import { checkSameLength, forbid, illegal, VectorError } from './checks.js';

/** A vector of the same length, or one number for every element. */
type Operand = Values | number;

function elementwise(
  operation: (a: number, b: number) => number,
  values: Values,
  operand: Operand,
  into?: Float64Array,
): Float64Array {
  const result = into ?? new Float64Array(values.length);
  checkSameLength(values, result);
  if (typeof operand === 'number') {
    for (let i = 0; i < result.length; i++) result[i] = operation(values[i], operand);
  } else {
    checkSameLength(values, operand);
    for (let i = 0; i < result.length; i++) result[i] = operation(values[i], operand[i]);
  }
  return result;
}

const isZero = (value: number): boolean => value === 0;
const isNegative = (value: number): boolean => value < 0;
const isFraction = (value: number): boolean => Number.isFinite(value) && !Number.isInteger(value);

export function add(values: Values, addend: Operand, into?: Float64Array): Float64Array {
  return elementwise((a, b) => a + b, values, addend, into);
}

export function subtract(values: Values, subtrahend: Operand, into?: Float64Array): Float64Array {
  return elementwise((a, b) => a - b, values, subtrahend, into);
}

export function multiply(values: Values, factor: Operand, into?: Float64Array): Float64Array {
  return elementwise((a, b) => a * b, values, factor, into);
}

export function divide(values: Values, divisor: Operand, into?: Float64Array): Float64Array {
  if (divisor === 0) throw new VectorError('division-by-zero', 'The divisor is zero.');
  if (typeof divisor !== 'number') {
    checkSameLength(values, divisor);
    forbid(divisor, isZero, 'No divisor may be zero', 'division-by-zero');
  }
  return elementwise((a, b) => a / b, values, divisor, into);
}

export function sqrt(values: Values, into?: Float64Array): Float64Array {
  forbid(values, isNegative, 'A negative value has no square root');
  return elementwise(Math.sqrt, values, 0, into);
}

/** Each value to this power. Zero to the power of zero is 1. */
export function power(values: Values, exponent: number, into?: Float64Array): Float64Array {
  if (exponent < 0) forbid(values, isZero, 'Zero has no negative power', 'division-by-zero');
  if (isFraction(exponent)) forbid(values, isNegative, 'A negative value has no fractional power');
  return elementwise(Math.pow, values, exponent, into);
}

/** The base to the power of each value. */
export function exponential(values: Values, base = Math.E, into?: Float64Array): Float64Array {
  if (base === 0) forbid(values, (value) => value <= 0, 'A base of zero needs positive values', 'division-by-zero');
  if (base < 0) forbid(values, isFraction, 'A negative base has no fractional power');
  return elementwise((value) => base ** value, values, 0, into);
}

export function logarithm(values: Values, base = Math.E, into?: Float64Array): Float64Array {
  if (!(base > 0)) throw illegal(`The base of a logarithm must be positive, not ${base}.`);
  if (base === 1) throw new VectorError('division-by-zero', 'The base of a logarithm cannot be 1.');
  forbid(values, (value) => value <= 0, 'Only a positive value has a logarithm');
  return elementwise((value, scale) => Math.log(value) / scale, values, Math.log(base), into);
}

export function dot(a: Values, b: Values): number {
  checkSameLength(a, b);
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}
