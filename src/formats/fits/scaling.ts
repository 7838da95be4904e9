import { FitsError } from '../fits-error.js';
import type { TypedArray } from '../table.js';
import type { Header } from './header.js';
import { type Bitpix, optionalBigInt, optionalNumber } from './required-cards.js';

/** A physical value is `stored * scale + zero`, and a stored `blank` is no value. */
export interface Scaling {
  scale: number;
  zero: number;
  blank?: bigint;
}

/** Passing over a malformed or contradicted card here would shift every pixel without a sign. */
function scalingNumber(header: Header, key: string): number | undefined {
  const value = optionalNumber(header, key);
  const written = header.getAll(key);
  if (value === undefined && written.length > 0) {
    throw new FitsError('bad-card', `The card ${key} has no equals sign, but must give a number.`);
  }
  if (new Set(written).size > 1) header.warnings.push(`${key} is repeated with different values: ${value} is used.`);
  return value;
}

export function imageScaling(header: Header, bitpix: Bitpix): Scaling {
  const scaling = { scale: scalingNumber(header, 'BSCALE') ?? 1, zero: scalingNumber(header, 'BZERO') ?? 0 };
  if (!header.has('BLANK')) return scaling;
  const blank = bitpix > 0 ? optionalBigInt(header, 'BLANK') : undefined;
  if (blank === undefined) header.warnings.push('BLANK is ignored: it must be an integer, in an integer image.');
  return { ...scaling, blank };
}

export function applyScaling<T extends Float32Array | Float64Array>(stored: TypedArray, scaling: Scaling, into: T): T {
  const { scale, zero, blank } = scaling;
  if (stored instanceof BigInt64Array || stored instanceof BigUint64Array) {
    // Unsigned values sit near -2^63, where a float64 has no room for their low digits.
    const exactZero = scale === 1 && Number.isInteger(zero) ? BigInt(zero) : undefined;
    stored.forEach((value, i) => {
      if (value === blank) into[i] = NaN;
      else into[i] = exactZero === undefined ? Number(value) * scale + zero : Number(value + exactZero);
    });
    return into;
  }
  const missing = blank === undefined ? NaN : Number(blank);
  for (let i = 0; i < stored.length; i++) into[i] = stored[i] === missing ? NaN : stored[i] * scale + zero;
  return into;
}
