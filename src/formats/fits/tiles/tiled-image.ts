import { FitsError } from '../../fits-error.js';
import { binaryLayout } from '../binary-layout.js';
import type { ImageContent, RowRange } from '../hdu.js';
import { Header } from '../header.js';
import { selectRows } from '../image-content.js';
import { badCard, type Bitpix, elementCount, requireBitpix, requireCount, requireShape } from '../required-cards.js';
import { isStructural, TILE_KEYS } from '../reserved-keys.js';
import { imageScaling } from '../scaling.js';
import { createTileReader, type TiledStorage } from './tile-reader.js';

interface Tiling {
  shape: number[];
  tileShape: number[];
  /** Tiles along each axis. */
  counts: number[];
}

/** What compressors call the table, at times in front of the image's own EXTNAME. */
export const DEFAULT_TILED_NAME = 'COMPRESSED_IMAGE';
const OF_THE_IMAGE = ['BSCALE', 'BZERO', 'BLANK'];

/** The header that the image had before it was put in a table. */
export function logicalHeader(stored: Header, shape: number[], bitpix: Bitpix): Header {
  const axes = Object.fromEntries(shape.map((length, i) => [`NAXIS${i + 1}`, length]));
  const structure = Header.from({
    XTENSION: 'IMAGE',
    BITPIX: bitpix,
    NAXIS: shape.length,
    ...axes,
    PCOUNT: 0,
    GCOUNT: 1,
  });
  const own = stored.cards.filter(
    ({ key }) => OF_THE_IMAGE.includes(key) || !(isStructural(key) || TILE_KEYS.test(key)),
  );
  const hasOwnName = stored.getAll('EXTNAME').some((name) => name !== DEFAULT_TILED_NAME);
  const named = own.filter(({ key, value }) => !(hasOwnName && key === 'EXTNAME' && value === DEFAULT_TILED_NAME));
  return new Header([...structure.cards, ...named], stored.warnings);
}

function readTiling(header: Header, rows: number): Tiling {
  const shape = requireShape(header, 'ZNAXIS');
  const tileShape = shape.map((length, axis) => {
    const size = requireCount(header, `ZTILE${axis + 1}`, { fallback: axis === 0 ? length : 1 });
    if (size === 0 && length > 0) throw badCard(header, `ZTILE${axis + 1}`, '1 or more');
    return Math.min(size, length);
  });
  const counts = shape.map((length, axis) => length && Math.ceil(length / tileShape[axis]));
  if (elementCount(counts) > rows) {
    throw new FitsError(
      'corrupt',
      `The compressed image needs ${elementCount(counts)} tiles, but its table has ${rows}.`,
    );
  }
  return { shape, tileShape, counts };
}

/** Where a tile lies: its first column, its width, and its rows in the image with higher axes stacked in y. */
function locateTile({ shape, tileShape, counts }: Tiling, tile: number) {
  const left = (tile % counts[0]) * tileShape[0];
  let rows = [0];
  for (let axis = 1, rest = Math.floor(tile / counts[0]), stride = 1; axis < shape.length; stride *= shape[axis++]) {
    const first = (rest % counts[axis]) * tileShape[axis];
    const stacked: number[] = [];
    for (let i = first; i < Math.min(first + tileShape[axis], shape[axis]); i++) {
      for (const row of rows) stacked.push(row + i * stride);
    }
    [rows, rest] = [stacked, Math.floor(rest / counts[axis])];
  }
  return { left, width: Math.min(tileShape[0], shape[0] - left), rows };
}

/** Decodes only the tiles that the rows touch. */
function readRows<T extends Float32Array | Float64Array>(
  storage: TiledStorage,
  tiling: Tiling,
  { start, end }: RowRange,
  into: T,
): T {
  if (into.length === 0) return into;
  const readTile = createTileReader(storage);
  const scratch = new Float64Array(elementCount(tiling.tileShape));
  for (let tile = 0, tiles = elementCount(tiling.counts); tile < tiles; tile++) {
    const { left, width, rows } = locateTile(tiling, tile);
    if (rows[0] >= end || rows[rows.length - 1] < start) continue;
    readTile(tile, scratch.subarray(0, width * rows.length));
    rows.forEach((row, i) => {
      if (row >= start && row < end)
        into.set(scratch.subarray(i * width, (i + 1) * width), (row - start) * tiling.shape[0] + left);
    });
  }
  return into;
}

/** An image that is stored as compressed tiles in a binary table (FITS 4.0, section 10). */
export function tiledImageContent(stored: Header, data: Uint8Array): ImageContent & { header: Header } {
  const layout = binaryLayout(stored, data);
  const tiling = readTiling(stored, layout.rows);
  const bitpix = requireBitpix(stored, 'ZBITPIX');
  const method = stored.string('ZCMPTYPE')?.trim().toUpperCase();
  if (!method) throw badCard(stored, 'ZCMPTYPE', 'the name of a compression method');
  const storage = { header: stored, layout, method, bitpix, scaling: imageScaling(stored, bitpix) };
  return {
    type: 'image',
    header: logicalHeader(stored, tiling.shape, bitpix),
    shape: tiling.shape,
    bitpix,
    compression: method,
    readImage(rows, into) {
      const { width, height, ...range } = selectRows(tiling.shape, rows);
      return {
        width,
        height,
        data: readRows(storage, tiling, range, into?.fill(0) ?? new Float32Array(width * height)),
      };
    },
    readValues(rows) {
      const { width, height, ...range } = selectRows(tiling.shape, rows);
      return readRows(storage, tiling, range, new Float64Array(width * height));
    },
  };
}
