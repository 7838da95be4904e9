import type { TypedArray } from '../table.js';
import type { TypedArrayType } from './byte-order.js';
import type { Bitpix } from './required-cards.js';

/** How FITS stores a typed array: as `bitpix` in images, as `code` in tables, less `zero` if it lacks the type. */
export interface ElementType {
  Type: TypedArrayType;
  bitpix: Bitpix;
  code: string;
  zero: number;
}

export const ELEMENT_TYPES: readonly ElementType[] = [
  { Type: Uint8Array, bitpix: 8, code: 'B', zero: 0 },
  { Type: Int16Array, bitpix: 16, code: 'I', zero: 0 },
  { Type: Int32Array, bitpix: 32, code: 'J', zero: 0 },
  { Type: BigInt64Array, bitpix: 64, code: 'K', zero: 0 },
  { Type: Float32Array, bitpix: -32, code: 'E', zero: 0 },
  { Type: Float64Array, bitpix: -64, code: 'D', zero: 0 },
  { Type: Int8Array, bitpix: 8, code: 'B', zero: -128 },
  { Type: Uint16Array, bitpix: 16, code: 'I', zero: 2 ** 15 },
  { Type: Uint32Array, bitpix: 32, code: 'J', zero: 2 ** 31 },
  { Type: BigUint64Array, bitpix: 64, code: 'K', zero: 2 ** 63 },
];

export function elementTypeOf(values: TypedArray): ElementType {
  const type = ELEMENT_TYPES.find(({ Type }) => Type.name === values[Symbol.toStringTag]);
  if (!type) throw new TypeError('FITS data must be a typed array of integers or floats.');
  return type;
}

export function storedType(bitpix: Bitpix): TypedArrayType {
  return (ELEMENT_TYPES.find((type) => type.bitpix === bitpix) as ElementType).Type;
}

/** Adding or removing the `zero` of an element type is flipping the top bit of each element. */
export function flipSignBits(values: TypedArray): void {
  const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
  const size = values.BYTES_PER_ELEMENT;
  for (let i = size - 1; i < bytes.length; i += size) bytes[i] ^= 0x80;
}

export function toStored(values: TypedArray): TypedArray {
  const { Type, zero } = elementTypeOf(values);
  if (zero === 0) return values;
  const stored = new Type(values.length);
  stored.set(values as never);
  flipSignBits(stored);
  return stored;
}
