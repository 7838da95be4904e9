import { checkLength } from './checks.js';
import { inBands, runJob, type PoolOption } from './job.js';
import type { KernelName } from './module.js';

const BAND_PIXELS = 1 << 15;
// These jobs are nearly all copying, which only the calling thread can do, so they never wake a pool.
const COPY_BOUND = { nanoseconds: 0 };

const DECODERS: Record<number, KernelName | undefined> = {
  8: 'decodeIntegers',
  16: 'decodeIntegers',
  32: 'decodeIntegers',
  64: 'decodeLongs',
  [-32]: 'decodeFloats',
  [-64]: 'decodeDoubles',
};

export interface DecodeOptions extends PoolOption {
  scale?: number;
  zero?: number;
  /** The stored integer that marks a pixel without a value. */
  blank?: number;
  /** Takes the result, in place of a new array. */
  into?: Float32Array;
}

/** Big-endian FITS pixels as `zero + scale * stored`, rounded once to float32. */
export function decodePixels(bytes: Uint8Array, bitpix: number, options: DecodeOptions = {}): Float32Array {
  const { scale = 1, zero = 0, blank = NaN, pool } = options;
  const kernel = DECODERS[bitpix];
  if (!kernel) throw new RangeError(`BITPIX must be one of ${Object.keys(DECODERS).join(', ')}, not ${bitpix}.`);
  const size = Math.abs(bitpix) / 8;
  if (bytes.length % size !== 0)
    throw new RangeError(`${bytes.length} bytes are not whole pixels of BITPIX ${bitpix}.`);
  const pixels = options.into ?? new Float32Array(bytes.length / size);
  checkLength('into', pixels, bytes.length / size);
  const bands = inBands(pixels.length, BAND_PIXELS, (slot, start, end) => {
    const source = slot.put(bytes.subarray(start * size, end * size));
    const out = slot.reserve(4 * (end - start));
    return {
      args: [source, out, end - start, scale, zero, blank, bitpix],
      collect: () => slot.take(out, pixels.subarray(start, end)),
    };
  });
  runJob({ kernel, ...COPY_BOUND, ...bands }, pool);
  return pixels;
}

function endAround(total: number): number {
  let sum = total;
  while (sum >= 2 ** 32) sum = (sum % 2 ** 32) + Math.floor(sum / 2 ** 32);
  return sum;
}

/** Writes big-endian float32 values at the start of `into`, and returns their `checksumWords`. */
export function encodeFloat32(values: Float32Array, into: Uint8Array, { pool }: PoolOption = {}): number {
  if (into.length < values.byteLength)
    throw new RangeError(`${values.length} values do not fit in ${into.length} bytes.`);
  let sum = 0;
  const bands = inBands(values.length, BAND_PIXELS, (slot, start, end) => {
    const words = slot.put(values.subarray(start, end));
    return {
      args: [words, words, end - start],
      collect(part) {
        slot.take(words, into.subarray(4 * start, 4 * end));
        sum = endAround(sum + part);
      },
    };
  });
  runJob({ kernel: 'swapWords', ...COPY_BOUND, ...bands }, pool);
  return sum;
}

/** The ones'-complement sum of big-endian 32-bit words, as FITS checksums use it. */
export function checksumWords(bytes: Uint8Array, { pool }: PoolOption = {}): number {
  let sum = 0;
  const collect = (part: number) => void (sum = endAround(sum + part));
  const bands = inBands(bytes.length, 4 * BAND_PIXELS, (slot, start, end) => ({
    args: [slot.put(bytes.subarray(start, end)), end - start],
    collect,
  }));
  runJob({ kernel: 'sumWords', ...COPY_BOUND, ...bands }, pool);
  return sum;
}
