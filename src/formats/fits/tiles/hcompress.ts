import { BitReader } from '../../compression/bit-reader.js';
import { FitsError } from '../../fits-error.js';
import { type Grid, halvings, invertHTransform, shrink } from './h-transform.js';

const MAGIC = 0xdd99;
const [PLAIN_PLANE, QUADTREE_PLANE] = [0, 15];
const MAX_PLANES = 52;

/** The fixed prefix code of the quadtree: the bits that stand for each pattern of 2 x 2 cells. */
const PATTERN_CODES = '111110 000 001 1000 010 1001 11010 11011 011 11100 1010 11101 1011 11110 111111 1100'.split(' ');
const PATTERN_BY_SIX_BITS = Uint8Array.from({ length: 64 }, (_, bits) =>
  PATTERN_CODES.findIndex((code) => bits.toString(2).padStart(6, '0').startsWith(code)),
);

const damaged = (cause: string) => new FitsError('corrupt', `An hcompress tile ${cause}.`);

function readPattern(bits: BitReader): number {
  const pattern = PATTERN_BY_SIX_BITS[bits.peek() >>> 26];
  bits.skip(PATTERN_CODES[pattern].length);
  return pattern;
}

/** The bit of cell (x, y), given one pattern for each 2 x 2 cells of a grid `width` cells wide. */
const cellBit = (patterns: Uint8Array, width: number, x: number, y: number) =>
  (patterns[(y >> 1) * ((width + 1) >> 1) + (x >> 1)] >> (3 - 2 * (y & 1) - (x & 1))) & 1;

/** One bit plane, as patterns. A quadtree refines each occupied cell, last cell first, level by level. */
function readPlane(bits: BitReader, width: number, height: number): Uint8Array {
  const form = bits.read(4);
  if (form === PLAIN_PLANE) return new Uint8Array(shrink(width, 1) * shrink(height, 1)).map(() => bits.read(4));
  if (form !== QUADTREE_PLANE) throw damaged('has a bit plane of unknown form');
  let patterns = Uint8Array.of(readPattern(bits));
  for (let level = halvings(width, height) - 1; level >= 1; level--) {
    const [columns, rows] = [shrink(width, level), shrink(height, level)];
    const finer = new Uint8Array(columns * rows);
    for (let y = rows - 1; y >= 0; y--) {
      for (let x = columns - 1; x >= 0; x--)
        if (cellBit(patterns, columns, x, y)) finer[y * columns + x] = readPattern(bits);
    }
    patterns = finer;
  }
  return patterns;
}

/** Adds the magnitudes of one quadrant of the coefficients, highest bit first. */
function readQuadrant(
  bits: BitReader,
  grid: Grid,
  { right, top, planes }: { right: boolean; top: boolean; planes: number },
) {
  const [halfWidth, halfHeight] = [shrink(grid.width, 1), shrink(grid.height, 1)];
  const width = right ? grid.width - halfWidth : halfWidth;
  const height = top ? grid.height - halfHeight : halfHeight;
  const corner = (top ? halfHeight * grid.width : 0) + (right ? halfWidth : 0);
  for (let plane = planes - 1; plane >= 0; plane--) {
    const patterns = readPlane(bits, width, height);
    const weight = 2 ** plane;
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++)
        grid.values[corner + y * grid.width + x] += weight * cellBit(patterns, width, x, y);
    }
  }
}

export function decodeHcompress(bytes: Uint8Array, count: number): Float64Array {
  const bits = new BitReader(bytes);
  if (bits.read(16) !== MAGIC) throw damaged('does not start with its mark');
  const [height, width, scale] = [bits.readInt32(), bits.readInt32(), bits.readInt32()];
  if (width < 1 || width * height !== count) throw damaged(`is ${width} x ${height} pixels, but should hold ${count}`);
  const total = bits.readInt32() * 2 ** 32 + (bits.readInt32() >>> 0);
  const planes = [bits.read(8), bits.read(8), bits.read(8)];
  if (Math.max(...planes) > MAX_PLANES) throw damaged('has too many bit planes');

  const values = new Float64Array(count);
  const grid = { width, height, values };
  for (const top of [false, true]) {
    for (const right of [false, true])
      readQuadrant(bits, grid, { right, top, planes: planes[Number(right) + Number(top)] });
  }
  if (bits.read(4) !== 0) throw damaged('has no end mark');
  bits.alignToByte();
  const step = Math.max(scale, 1);
  for (let i = 0; i < count; i++) if (values[i] !== 0) values[i] *= bits.read(1) ? -step : step;
  values[0] = total * step;
  invertHTransform(grid);
  return values;
}
