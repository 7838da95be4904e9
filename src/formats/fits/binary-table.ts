import { FitsError } from '../fits-error.js';
import { decodeUtf8OrLatin1 } from '../latin1.js';
import { checkLimit, type Limits } from '../limits.js';
import type { Column, TypedArray } from '../table.js';
import { type BinaryLayout, binaryLayout, type Field, heapCell } from './binary-layout.js';
import { readBigEndian, type Runs } from './byte-order.js';
import { columnLabels, columnScaling } from './column-cards.js';
import { ELEMENT_TYPES, type ElementType, flipSignBits } from './element-types.js';
import type { TableContent } from './hdu.js';
import type { Header } from './header.js';
import { elementCount, optionalBigInt } from './required-cards.js';
import { applyScaling } from './scaling.js';

type Cells = Omit<Column, 'name'>;

const COMPLEX_PARTS: Record<string, string> = { C: 'E', M: 'D' };
const [TRUE, FALSE] = [0x54, 0x46];
const NULL_LOGICAL = 255;
/** About what the engine spends on a string, an array or a boolean, however short. */
const BYTES_PER_OBJECT = { variable: 64, fixed: 8 };

function decodeString(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  return decodeUtf8OrLatin1(end < 0 ? bytes : bytes.subarray(0, end)).trimEnd();
}

const bitAt = (bytes: Uint8Array, i: number) => (bytes[Math.floor(i / 8)] >> (7 - (i % 8))) & 1;

/** Integers stay integers if they are unscaled or merely unsigned; anything else scaled becomes float64. */
function numberReader(header: Header, { number, code }: Field) {
  const { scale, zero } = columnScaling(header, number);
  const types = ELEMENT_TYPES.filter((type) => type.code === (COMPLEX_PARTS[code] ?? code));
  const exact: ElementType | undefined = scale === 1 ? types.find((type) => type.zero === zero) : undefined;
  const blank = types[0].bitpix > 0 ? optionalBigInt(header, `TNULL${number}`) : undefined;
  const nullValue = exact && blank !== undefined ? blank + BigInt(zero) : undefined;
  const read = (bytes: Uint8Array, runs?: Runs): TypedArray => {
    const stored = readBigEndian(bytes, (exact ?? types[0]).Type, runs);
    if (!exact) return applyScaling(stored, { scale, zero, blank }, new Float64Array(stored.length));
    if (zero !== 0) flipSignBits(stored);
    return stored;
  };
  const traits: Partial<Column> = {
    ...(nullValue !== undefined && { nullValue: code === 'K' ? nullValue : Number(nullValue) }),
    ...(code in COMPLEX_PARTS && { complex: true }),
  };
  return { read, traits };
}

function variableCells(header: Header, layout: BinaryLayout, field: Field): Cells {
  const eachCell = <T>(read: (bytes: Uint8Array, count: number) => T) =>
    Array.from({ length: layout.rows }, (_, row) => {
      const { bytes, count } = heapCell(layout, field, row);
      return read(bytes, count);
    });
  if (field.code === 'A') return { values: eachCell(decodeString) };
  if (field.code === 'X')
    return { values: eachCell((bytes, count) => new Uint8Array(count).map((_, i) => bitAt(bytes, i))) };
  if (field.code === 'L') {
    const logical = (byte: number) => (byte === TRUE || byte === 1 ? 1 : byte === FALSE ? 0 : NULL_LOGICAL);
    return { values: eachCell((bytes) => Uint8Array.from(bytes, logical)), nullValue: NULL_LOGICAL };
  }
  const { read, traits } = numberReader(header, field);
  return { values: eachCell((bytes) => read(bytes)), ...traits };
}

/** TDIM, if it accounts for the whole cell. */
function cellDimensions(header: Header, { number, repeat }: Field): number[] {
  const dimensions = header.string(`TDIM${number}`)?.match(/\d+/g)?.map(Number) ?? [];
  return repeat > 0 && elementCount(dimensions) === repeat ? dimensions : [repeat];
}

const cellShape = (width: number, dimensions: number[]) => ({
  ...(width !== 1 && { width }),
  ...(dimensions.length > 1 && { dimensions }),
});

function fixedCells(header: Header, { rows, rowBytes, data }: BinaryLayout, field: Field): Cells {
  const { code, repeat, offset, bytes } = field;
  const dimensions = cellDimensions(header, field);
  const cell = (row: number) => data.subarray(row * rowBytes + offset, row * rowBytes + offset + bytes);
  const elements = <T>(width: number, read: (cell: Uint8Array, i: number) => T) =>
    Array.from({ length: rows * width }, (_, i) => read(cell(Math.floor(i / width)), i % width));
  if (code === 'A') {
    const [length, ...rest] = dimensions;
    const width = repeat === 0 ? 0 : repeat / length;
    return {
      values: elements(width, (text, i) => decodeString(text.subarray(i * length, (i + 1) * length))),
      ...cellShape(width, rest),
    };
  }
  const shape = cellShape(code in COMPLEX_PARTS ? 2 * repeat : repeat, dimensions);
  if (code === 'X') return { values: elements(repeat, (bits, i) => bitAt(bits, i) === 1), ...shape };
  const runs = { count: rows, bytes, stride: rowBytes };
  if (code === 'L') {
    const letters = readBigEndian(data.subarray(offset), Uint8Array, runs);
    const nullMask = letters.map((letter) => Number(letter !== TRUE && letter !== FALSE));
    return {
      values: Array.from(letters, (letter) => letter === TRUE),
      ...shape,
      ...(nullMask.includes(1) && { nullMask }),
    };
  }
  const { read, traits } = numberReader(header, field);
  return { values: read(data.subarray(offset), runs), ...shape, ...traits };
}

/** Cells may share heap bytes and a bit becomes a boolean, so a table can be far larger in memory than on disk. */
function bytesInMemory(layout: BinaryLayout, field: Field): number {
  const { rows } = layout;
  if (!field.variable) return rows * ('LXA'.includes(field.code) ? field.repeat * BYTES_PER_OBJECT.fixed : field.bytes);
  let bytes = rows * BYTES_PER_OBJECT.variable;
  for (let row = 0; row < rows; row++) {
    const cell = heapCell(layout, field, row);
    bytes += Math.max(cell.count, cell.bytes.length);
  }
  return bytes;
}

export function binaryTableContent(header: Header, data: Uint8Array, limits: Limits): TableContent {
  return {
    type: 'table',
    readTable() {
      if (header.boolean('ZTABLE')) {
        throw new FitsError('unsupported', 'The table is tile-compressed: expand it with funpack first.');
      }
      const layout = binaryLayout(header, data);
      const bytes = layout.fields.reduce((sum, field) => sum + bytesInMemory(layout, field), 0);
      checkLimit(bytes, limits.fileBytes, 'bytes of decoded table');
      const columns = layout.fields.map((field) => ({
        ...columnLabels(header, field.number),
        ...(field.variable ? variableCells : fixedCells)(header, layout, field),
      }));
      return { rows: layout.rows, columns };
    },
  };
}
