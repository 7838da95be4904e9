import { FitsError } from '../fits-error.js';
import type { Header } from './header.js';

export type Bitpix = 8 | 16 | 32 | 64 | -32 | -64;

export function badCard(header: Header, key: string, expected: string): FitsError {
  const value = header.get(key);
  const shown = typeof value === 'string' ? `'${value}'` : (value ?? 'empty');
  return new FitsError(
    'bad-card',
    `The card ${key} is ${header.has(key) ? shown : 'missing'}, but must be ${expected}.`,
  );
}

/** A number on which the meaning of the data depends: if the card is there, its value is never guessed. */
export function optionalNumber(header: Header, key: string): number | undefined {
  if (!header.has(key)) return undefined;
  const value = header.number(key);
  if (value === undefined) throw badCard(header, key, 'a number');
  const warning = `${key} is a number in quotes, read as ${value}.`;
  if (header.string(key) !== undefined && !header.warnings.includes(warning)) header.warnings.push(warning);
  return value;
}

export function requireCount(
  header: Header,
  key: string,
  { fallback, max }: { fallback?: number; max?: number } = {},
): number {
  const value = optionalNumber(header, key) ?? fallback;
  if (value !== undefined && Number.isSafeInteger(value) && value >= 0 && value <= (max ?? value)) return value;
  throw badCard(header, key, max === undefined ? 'a whole number, 0 or more' : `a whole number from 0 to ${max}`);
}

/** An integer that may be too long for a float64 to hold. */
export function optionalBigInt(header: Header, key: string): bigint | undefined {
  const value = header.number(key);
  if (value === undefined || !Number.isInteger(value)) return undefined;
  const digits = header.card(key)?.literal ?? '';
  return BigInt(/^[+-]?\d+$/.test(digits) ? digits : value);
}

export function requireBitpix(header: Header, key: string): Bitpix {
  const bitpix = optionalNumber(header, key) ?? 0;
  if (![8, 16, 32, 64, -32, -64].includes(bitpix)) throw badCard(header, key, '8, 16, 32, 64, -32 or -64');
  return bitpix as Bitpix;
}

/** The lengths that `NAXIS`, `NAXIS1`, ... give, or their like under another name. */
export function requireShape(header: Header, key: string): number[] {
  return Array.from({ length: requireCount(header, key, { max: 999 }) }, (_, i) => requireCount(header, key + (i + 1)));
}

export function elementCount(shape: number[]): number {
  return shape.length === 0 || shape.includes(0) ? 0 : shape.reduce((product, length) => product * length);
}
