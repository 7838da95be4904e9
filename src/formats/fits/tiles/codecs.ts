import { gunzip } from '../../compression/gzip.js';
import { FitsError } from '../../fits-error.js';
import type { TypedArray } from '../../table.js';
import { readBigEndian } from '../byte-order.js';
import { storedType } from '../element-types.js';
import type { Header } from '../header.js';
import type { Bitpix } from '../required-cards.js';
import { decodeHcompress } from './hcompress.js';
import { decodePlio } from './plio.js';
import { decodeRice } from './rice.js';

/** Turns the bytes of one tile into its `count` stored values. */
export type Codec = (bytes: Uint8Array, count: number) => TypedArray;

const INTEGER_RANGES: Partial<Record<Bitpix, [number, number]>> = { 8: [0, 255], 16: [-32768, 32767] };

/** Big-endian values. Their size is told from the length, because some writers widen small integers. */
export function plainValues(bytes: Uint8Array, count: number, areFloats: boolean): TypedArray {
  const size = bytes.length / count;
  if (!(areFloats ? [4, 8] : [1, 2, 4, 8]).includes(size)) {
    throw new FitsError('corrupt', `A tile of ${count} pixels cannot have ${bytes.length} bytes.`);
  }
  return readBigEndian(bytes, storedType((size * (areFloats ? -8 : 8)) as Bitpix));
}

export function gunzipTile(bytes: Uint8Array, count: number): Uint8Array {
  try {
    return gunzip(bytes, 8 * count);
  } catch {
    throw new FitsError('corrupt', 'A gzip tile is damaged.');
  }
}

/** GZIP_2 stores the first bytes of all values, then all their second bytes, and so on. */
function unshuffle(shuffled: Uint8Array, count: number): Uint8Array {
  const size = Math.floor(shuffled.length / count);
  const bytes = new Uint8Array(shuffled.length);
  for (let place = 0; place < size; place++) {
    for (let i = 0; i < count; i++) bytes[i * size + place] = shuffled[place * count + i];
  }
  return bytes;
}

/** Lossy hcompress can overshoot the range of the pixels' type. */
function clip(values: Float64Array, bitpix: Bitpix): Float64Array {
  const range = INTEGER_RANGES[bitpix];
  return range ? values.map((value) => Math.min(Math.max(value, range[0]), range[1])) : values;
}

function parameter(header: Header, name: string): number | undefined {
  for (let n = 1; header.has(`ZNAME${n}`); n++) {
    if (header.string(`ZNAME${n}`)?.toUpperCase() === name) return header.number(`ZVAL${n}`);
  }
  return undefined;
}

export function selectCodec(
  header: Header,
  { method, bitpix, areFloats }: { method: string; bitpix: Bitpix; areFloats: boolean },
): Codec {
  if (method === 'GZIP_1') return (bytes, count) => plainValues(gunzipTile(bytes, count), count, areFloats);
  if (method === 'GZIP_2')
    return (bytes, count) => plainValues(unshuffle(gunzipTile(bytes, count), count), count, areFloats);
  if (method === 'NOCOMPRESS') return (bytes, count) => plainValues(bytes, count, areFloats);
  if (method === 'PLIO_1') return decodePlio;
  if (method === 'HCOMPRESS_1') return (bytes, count) => clip(decodeHcompress(bytes, count), bitpix);
  if (method === 'RICE_1' || method === 'RICE_ONE') {
    const options = {
      blockSize: parameter(header, 'BLOCKSIZE') ?? 32,
      bytesPerPixel: parameter(header, 'BYTEPIX') ?? 4,
    };
    return (bytes, count) => decodeRice(bytes, count, options);
  }
  throw new FitsError('unsupported', `The tile compression ZCMPTYPE = '${method}' is unknown.`);
}
