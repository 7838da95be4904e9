import { FitsError } from '../fits-error.js';
import { viewOf } from './byte-order.js';
import type { Header } from './header.js';
import { badCard, requireCount } from './required-cards.js';

const ELEMENT_BYTES: Record<string, number> = { L: 1, X: 1 / 8, B: 1, I: 2, J: 4, K: 8, A: 1, E: 4, D: 8, C: 8, M: 16 };
const TFORM = /^(\d*)([PQ]?)([LXBIJKAEDCM])/;

/** Where one column lies in each row of a binary table. */
export interface Field {
  /** The n of TFORMn. */
  number: number;
  code: string;
  repeat: number;
  offset: number;
  bytes: number;
  /** The cell is a descriptor of an array in the heap. */
  variable: boolean;
}

export interface BinaryLayout {
  rows: number;
  rowBytes: number;
  fields: Field[];
  data: Uint8Array;
  heap: Uint8Array;
}

export function binaryLayout(header: Header, data: Uint8Array): BinaryLayout {
  const rowBytes = requireCount(header, 'NAXIS1');
  const rows = requireCount(header, 'NAXIS2');
  let offset = 0;
  const fields = Array.from({ length: requireCount(header, 'TFIELDS', { max: 999 }) }, (_, i): Field => {
    const form = TFORM.exec(
      header
        .string(`TFORM${i + 1}`)
        ?.trim()
        .toUpperCase() ?? '',
    );
    if (!form) throw badCard(header, `TFORM${i + 1}`, 'a column format such as 1E');
    const [, digits, descriptor, code] = form;
    const repeat = digits === '' ? 1 : Number(digits);
    const bytes = Math.ceil(repeat * (descriptor === '' ? ELEMENT_BYTES[code] : descriptor === 'P' ? 8 : 16));
    if (descriptor !== '' && repeat > 1) throw badCard(header, `TFORM${i + 1}`, 'one array descriptor at most');
    offset += bytes;
    return { number: i + 1, code, repeat, offset: offset - bytes, bytes, variable: descriptor !== '' && repeat > 0 };
  });
  if (offset > rowBytes) throw badCard(header, 'NAXIS1', `the ${offset} bytes that the columns take`);
  const heapStart = requireCount(header, 'THEAP', { fallback: 0 }) || rows * rowBytes;
  return { rows, rowBytes, fields, data, heap: data.subarray(heapStart) };
}

/** The bytes in the heap of a variable-length cell, and its number of elements. */
export function heapCell(layout: BinaryLayout, field: Field, row: number): { bytes: Uint8Array; count: number } {
  const view = viewOf(layout.data);
  const at = row * layout.rowBytes + field.offset;
  const [count, start] =
    field.bytes === 8
      ? [view.getUint32(at), view.getUint32(at + 4)]
      : [Number(view.getBigUint64(at)), Number(view.getBigUint64(at + 8))];
  const end = start + Math.ceil(count * ELEMENT_BYTES[field.code]);
  if (count > 0 && end > layout.heap.length) {
    throw new FitsError('corrupt', `Row ${row + 1} of column ${field.number} points outside the table's heap.`);
  }
  return { bytes: layout.heap.subarray(start, end), count };
}
