import type { TypedArray } from '../table.js';

export interface TypedArrayType<T extends TypedArray = TypedArray> {
  new (length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** Elements to copy: `count` runs of `bytes` each, which start `stride` bytes apart in the file. */
export interface Runs {
  count: number;
  bytes: number;
  stride: number;
}

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

const bytesOf = (values: TypedArray) => new Uint8Array(values.buffer, values.byteOffset, values.byteLength);

/** Reverses the bytes of each element. Typed arrays are little-endian wherever WebAssembly SIMD runs. */
function copySwapped(from: DataView, start: number, to: DataView, at: number, bytes: number, size: number) {
  if (size === 1) for (let i = 0; i < bytes; i++) to.setUint8(at + i, from.getUint8(start + i));
  else if (size === 2) for (let i = 0; i < bytes; i += 2) to.setInt16(at + i, from.getInt16(start + i), true);
  else for (let i = 0; i < bytes; i += 4) to.setInt32(at + (i ^ (size - 4)), from.getInt32(start + i), true);
}

export function readBigEndian<T extends TypedArray>(source: Uint8Array, Type: TypedArrayType<T>, runs?: Runs): T {
  const { count, bytes, stride } = runs ?? { count: 1, bytes: source.length, stride: 0 };
  const size = Type.BYTES_PER_ELEMENT;
  const values = new Type((count * bytes) / size);
  if (bytes === 0) return values;
  const [from, to] = [viewOf(source), viewOf(bytesOf(values))];
  for (let run = 0; run < count; run++) copySwapped(from, run * stride, to, run * bytes, bytes, size);
  return values;
}

export function writeBigEndian(values: TypedArray, target: Uint8Array, runs?: Runs): void {
  const { count, bytes, stride } = runs ?? { count: 1, bytes: values.byteLength, stride: 0 };
  const [from, to] = [viewOf(bytesOf(values)), viewOf(target)];
  for (let run = 0; run < count; run++)
    copySwapped(from, run * bytes, to, run * stride, bytes, values.BYTES_PER_ELEMENT);
}
