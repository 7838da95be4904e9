import { encodeLatin1 } from '../latin1.js';
import { checkColumnLengths, type Column, isVariableLength, type Table, type TypedArray } from '../table.js';
import { viewOf, writeBigEndian } from './byte-order.js';
import type { Card } from './card.js';
import { elementTypeOf, toStored } from './element-types.js';
import { toAscii } from './format-cards.js';

/** The data of an HDU, ready to be written, with the cards that describe them. */
export interface EncodedData {
  bitpix: number;
  shape: number[];
  heapBytes: number;
  cards: Card[];
  write(into: Uint8Array): void;
}

interface EncodedColumn {
  form: string;
  cellBytes: number;
  heapBytes?: number;
  dimensions?: number[];
  zero?: number;
  /** `cells` starts at this column's cell in the first row; `heap` at its share, `heapOffset` into the heap. */
  write(place: { cells: Uint8Array; rowBytes: number; heap: Uint8Array; heapOffset: number }): void;
}

export const integerCard = (key: string, value: number | bigint): Card => ({
  key,
  value: Number(value),
  literal: BigInt(value).toString(),
});

const longest = (cells: { length: number }[]) => cells.reduce((most, cell) => Math.max(most, cell.length), 0);

function numberFormat(sample: TypedArray, complex = false) {
  const { code, zero } = elementTypeOf(sample);
  if (complex && code !== 'E' && code !== 'D') throw new TypeError('A complex column must hold floats.');
  return { code: complex ? (code === 'E' ? 'C' : 'M') : code, zero, parts: complex ? 2 : 1 };
}

function encodeNumbers(values: TypedArray, { width = 1, complex, dimensions }: Column, rows: number): EncodedColumn {
  const { code, zero, parts } = numberFormat(values, complex);
  const cellBytes = width * values.BYTES_PER_ELEMENT;
  return {
    form: `${width / parts}${code}`,
    cellBytes,
    dimensions,
    zero,
    write: ({ cells, rowBytes }) =>
      writeBigEndian(toStored(values), cells, { count: rows, bytes: cellBytes, stride: rowBytes }),
  };
}

function encodeArrays(arrays: TypedArray[], { name, complex }: Column): EncodedColumn {
  const { code, zero, parts } = numberFormat(arrays[0], complex);
  if (new Set(arrays.map(elementTypeOf)).size > 1) throw new TypeError(`The cells of column ${name} differ in type.`);
  return {
    form: `1P${code}(${longest(arrays) / parts})`,
    cellBytes: 8,
    heapBytes: arrays.reduce((sum, array) => sum + array.byteLength, 0),
    zero,
    write({ cells, rowBytes, heap, heapOffset }) {
      const descriptors = viewOf(cells);
      let at = 0;
      arrays.forEach((array, row) => {
        descriptors.setUint32(row * rowBytes, array.length / parts);
        descriptors.setUint32(row * rowBytes + 4, heapOffset + at);
        writeBigEndian(toStored(array), heap.subarray(at));
        at += array.byteLength;
      });
    },
  };
}

/** Strings and booleans alike are letters, padded with zeros. */
function encodeLetters(
  texts: string[],
  code: 'A' | 'L',
  { width = 1, dimensions, textLength = 1 }: Column,
): EncodedColumn {
  const length = Math.max(longest(texts), textLength);
  return {
    form: `${length * width}${code}`,
    cellBytes: length * width,
    dimensions: code === 'A' && width > 1 ? [length, ...(dimensions ?? [width])] : dimensions,
    write: ({ cells, rowBytes }) =>
      texts.forEach((text, i) => encodeLatin1(text, cells, Math.floor(i / width) * rowBytes + (i % width) * length)),
  };
}

function encodeColumn(column: Column, rows: number): EncodedColumn {
  const { values, nullMask } = column;
  if (ArrayBuffer.isView(values)) return encodeNumbers(values, column, rows);
  if (isVariableLength(values)) return encodeArrays(values, column);
  if (typeof values[0] !== 'boolean') return encodeLetters((values as string[]).map(toAscii), 'A', column);
  return encodeLetters(
    values.map((value, i) => (nullMask?.[i] ? '' : value ? 'T' : 'F')),
    'L',
    column,
  );
}

/** Verifiers and astropy reject these as TDISP, so they get a card of their own. */
const isMidasFormat = (format: string | undefined, form: string) =>
  /^[a-zRST]/.test(format ?? '') || (/^[IZ]/.test(format ?? '') && /[ED]/.test(form));

function columnCards(column: Column, { form, dimensions, zero = 0 }: EncodedColumn, n: number): Card[] {
  const texts = {
    TTYPE: column.name,
    TFORM: form,
    TUNIT: column.unit,
    [isMidasFormat(column.format, form) ? 'TFMT' : 'TDISP']: column.format,
    TDIM: dimensions && `(${dimensions.join(',')})`,
    TCOMM: column.description,
  };
  const cards: Card[] = Object.entries(texts).flatMap(([key, value]) => (value ? [{ key: key + n, value }] : []));
  if (zero !== 0) cards.push(integerCard(`TZERO${n}`, zero));
  if (column.nullValue !== undefined && /[BIJK]/.test(form)) {
    cards.push(integerCard(`TNULL${n}`, BigInt(column.nullValue) - BigInt(zero)));
  }
  return cards;
}

export function encodeTable(table: Table): EncodedData {
  checkColumnLengths(table);
  const { rows, columns } = table;
  if (columns.length > 999) throw new RangeError(`A FITS table holds 999 columns at most, not ${columns.length}.`);
  const encoded = columns.map((column) => encodeColumn(column, rows));
  const rowBytes = encoded.reduce((sum, { cellBytes }) => sum + cellBytes, 0);
  return {
    bitpix: 8,
    shape: [rowBytes, rows],
    heapBytes: encoded.reduce((sum, { heapBytes = 0 }) => sum + heapBytes, 0),
    cards: [
      { key: 'TFIELDS', value: columns.length },
      ...columns.flatMap((column, i) => columnCards(column, encoded[i], i + 1)),
    ],
    write(into) {
      let [offset, heapOffset] = [0, 0];
      for (const column of encoded) {
        column.write({
          cells: into.subarray(offset),
          rowBytes,
          heap: into.subarray(rows * rowBytes + heapOffset),
          heapOffset,
        });
        offset += column.cellBytes;
        heapOffset += column.heapBytes ?? 0;
      }
    },
  };
}
