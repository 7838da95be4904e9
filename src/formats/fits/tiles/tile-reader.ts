import { FitsError } from '../../fits-error.js';
import type { TypedArray } from '../../table.js';
import { type BinaryLayout, heapCell } from '../binary-layout.js';
import { readBigEndian } from '../byte-order.js';
import { ELEMENT_TYPES } from '../element-types.js';
import type { Header } from '../header.js';
import { badCard, type Bitpix, optionalNumber, requireCount } from '../required-cards.js';
import { applyScaling, type Scaling } from '../scaling.js';
import { gunzipTile, plainValues, selectCodec } from './codecs.js';
import { dequantise } from './dequantise.js';

export interface TiledStorage {
  header: Header;
  layout: BinaryLayout;
  method: string;
  bitpix: Bitpix;
  scaling: Scaling;
}

const QUANTISATIONS = ['NONE', 'NO_DITHER', 'SUBTRACTIVE_DITHER_1', 'SUBTRACTIVE_DITHER_2'];

const findField = ({ header, layout }: TiledStorage, name: string) =>
  layout.fields.find(({ number }) => header.string(`TTYPE${number}`)?.toUpperCase() === name);

/** A number that is given for each tile in a column, or for all in a card. */
function perTile(storage: TiledStorage, name: string): ((tile: number) => number) | undefined {
  const field = findField(storage, name);
  if (!field) {
    const value = optionalNumber(storage.header, name);
    return value === undefined ? undefined : () => value;
  }
  const type = ELEMENT_TYPES.find(({ code }) => code === field.code);
  if (!type || field.variable || field.repeat !== 1)
    throw badCard(storage.header, `TFORM${field.number}`, 'one number');
  const { data, rows, rowBytes } = storage.layout;
  const values = readBigEndian(data.subarray(field.offset), type.Type, {
    count: rows,
    bytes: field.bytes,
    stride: rowBytes,
  });
  return (tile) => Number(values[tile]);
}

/** A tile's bytes in the named column, if it has any there. */
function tileBytes(storage: TiledStorage, name: string): (tile: number) => Uint8Array | undefined {
  const field = findField(storage, name);
  return (tile) => {
    const cell = field?.variable ? heapCell(storage.layout, field, tile) : undefined;
    return cell?.count ? cell.bytes : undefined;
  };
}

/** Returns a function that decodes one tile, counted from 0, into physical values. */
export function createTileReader(storage: TiledStorage): (tile: number, into: Float64Array) => void {
  const { header, method, bitpix, scaling } = storage;
  const [scaleOf, zeroOf, blankOf] = ['ZSCALE', 'ZZERO', 'ZBLANK'].map((name) => perTile(storage, name));
  const [compressed, gzipped, plain] = ['', 'GZIP_', 'UN'].map((kind) => tileBytes(storage, `${kind}COMPRESSED_DATA`));
  const quantisation = header.string('ZQUANTIZ')?.toUpperCase() ?? 'NO_DITHER';
  if (!QUANTISATIONS.includes(quantisation)) throw badCard(header, 'ZQUANTIZ', `one of ${QUANTISATIONS.join(', ')}`);
  const isQuantised = scaleOf !== undefined && quantisation !== 'NONE';
  const isDithered = bitpix < 0 && quantisation.startsWith('SUBTRACTIVE');
  const firstSeed = isDithered ? (requireCount(header, 'ZDITHER0', { fallback: 1 }) + 9999) % 10_000 : undefined;
  const codec = selectCodec(header, { method, bitpix, areFloats: bitpix < 0 && !isQuantised });
  // PLIO has no negative numbers, so unsigned pixels are stored as they are, in spite of their BZERO.
  const zero = method === 'PLIO_1' && bitpix === 16 && scaling.zero === 32768 ? 0 : scaling.zero;

  /** Tiles that could not be quantised are kept whole, in another column. */
  const readWhole = (tile: number, count: number): TypedArray => {
    const packed = gzipped(tile);
    const bytes = packed ? gunzipTile(packed, count) : plain(tile);
    if (!bytes) throw new FitsError('corrupt', `Tile ${tile + 1} of the compressed image has no data.`);
    return plainValues(bytes, count, bitpix < 0);
  };

  return (tile, into) => {
    const bytes = compressed(tile);
    const stored = bytes ? codec(bytes, into.length) : readWhole(tile, into.length);
    const blank = blankOf?.(tile) ?? NaN;
    if (!bytes || !isQuantised) {
      applyScaling(
        stored,
        { ...scaling, zero, ...(bitpix > 0 && Number.isInteger(blank) && { blank: BigInt(blank) }) },
        into,
      );
      return;
    }
    applyScaling(stored, { scale: 1, zero: 0, blank: scaling.blank }, into);
    const ditherSeed = firstSeed === undefined ? undefined : firstSeed + tile;
    const keepsZeros = quantisation === 'SUBTRACTIVE_DITHER_2';
    dequantise(into, { scale: scaleOf(tile), zero: zeroOf?.(tile) ?? 0, blank, ditherSeed, keepsZeros });
    if (bitpix === -32) for (let i = 0; i < into.length; i++) into[i] = Math.fround(into[i]);
    applyScaling(into, { scale: scaling.scale, zero }, into);
  };
}
