import type { Values } from '../statistics.js';

export type VectorErrorCode = 'illegal-input' | 'incompatible-input' | 'division-by-zero' | 'out-of-range';

/** Thrown before anything is changed. */
export class VectorError extends RangeError {
  override readonly name = 'VectorError';

  constructor(
    readonly code: VectorErrorCode,
    message: string,
  ) {
    super(message);
  }
}

export const illegal = (message: string): VectorError => new VectorError('illegal-input', message);

export function checkLength(values: Values, least: number, purpose: string): void {
  if (values.length >= least) return;
  throw illegal(`${purpose} needs at least ${least} value${least === 1 ? '' : 's'}, not ${values.length}.`);
}

export function checkSameLength(a: Values, b: Values): void {
  if (a.length === b.length) return;
  throw new VectorError('incompatible-input', `The vectors differ in length: ${a.length} and ${b.length}.`);
}

export function checkWhole(name: string, value: number, low: number, high = Infinity): void {
  if (Number.isInteger(value) && value >= low && value <= high) return;
  const range = high === Infinity ? `of at least ${low}` : `from ${low} to ${high}`;
  throw illegal(`The ${name} must be a whole number ${range}, not ${value}.`);
}

export function checkChoice(name: string, value: string, choices: readonly string[]): void {
  if (!choices.includes(value)) throw illegal(`The ${name} must be one of ${choices.join(', ')}, not "${value}".`);
}

/** Throws at the first element that is `barred`, and names it. */
export function forbid(
  values: Values,
  barred: (value: number) => boolean,
  rule: string,
  code: VectorErrorCode = 'illegal-input',
): void {
  for (let i = 0; i < values.length; i++) {
    if (barred(values[i])) throw new VectorError(code, `${rule}: the element at index ${i} is ${values[i]}.`);
  }
}
