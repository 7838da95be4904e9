import { FitsError } from '../fits-error.js';
import { decodeLatin1 } from '../latin1.js';
import { checkLimit, type Limits } from '../limits.js';
import type { Column } from '../table.js';
import { columnLabels, columnScaling } from './column-cards.js';
import type { TableContent } from './hdu.js';
import type { Header } from './header.js';
import { badCard, requireCount } from './required-cards.js';

const TFORM = /^([AIFED])(\d+)(?:\.(\d+))?/;
const FORTRAN_REAL = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[ED]([+-]?\d+)|([+-]\d+))?$/i;
const NULL_INT32 = -(2 ** 31);
const NULL_INT64 = -(2n ** 63n);
const INT32_DIGITS = 9;

/** As Fortran reads it: without a decimal point, the last `decimals` digits are the fraction. */
function parseReal(text: string, decimals: number): number | undefined {
  if (/^[+-]?(nan|inf(inity)?)$/i.test(text)) return /nan/i.test(text) ? NaN : text[0] === '-' ? -Infinity : Infinity;
  const match = FORTRAN_REAL.exec(text);
  if (!match) return undefined;
  const exponent = Number(match[2] ?? match[3] ?? 0) - (match[1].includes('.') ? 0 : decimals);
  return Number(`${match[1]}e${exponent}`);
}

/** Undefined unless every cell is null or an integer that 64 bits can hold. */
function integerCells(cells: (string | undefined)[], width: number): Omit<Column, 'name'> | undefined {
  if (!cells.every((cell) => cell === undefined || /^[+-]?\d{1,19}$/.test(cell))) return undefined;
  const hasNulls = cells.includes(undefined);
  if (width <= INT32_DIGITS) {
    return {
      values: Int32Array.from(cells, (cell) => Number(cell ?? NULL_INT32)),
      ...(hasNulls && { nullValue: NULL_INT32 }),
    };
  }
  const values = cells.map((cell) => BigInt(cell ?? NULL_INT64));
  if (values.some((value) => BigInt.asIntN(64, value) !== value)) return undefined;
  return { values: BigInt64Array.from(values), ...(hasNulls && { nullValue: NULL_INT64 }) };
}

function locateField(header: Header, n: number, rowBytes: number) {
  const form = TFORM.exec(header.string(`TFORM${n}`)?.trim().toUpperCase() ?? '');
  const width = Number(form?.[2]);
  if (!form || width === 0) throw badCard(header, `TFORM${n}`, 'a column format such as F8.3');
  const start = requireCount(header, `TBCOL${n}`) - 1;
  if (start < 0 || start + width > rowBytes) throw badCard(header, `TBCOL${n}`, 'the start of a field within the row');
  return { n, code: form[1], start, width, decimals: form[1] === 'I' ? 0 : Number(form[3] ?? 0) };
}

function parseColumn(
  header: Header,
  texts: string[],
  { n, code, width, decimals }: ReturnType<typeof locateField>,
): Column {
  const labels = columnLabels(header, n);
  const nullText = header.get(`TNULL${n}`)?.toString().trim();
  if (code === 'A') return { ...labels, values: texts.map((text) => (text.trim() === nullText ? '' : text.trimEnd())) };
  const cells = texts.map((text) => (text.trim() === nullText ? undefined : text.replaceAll(' ', '') || undefined));
  const { scale, zero } = columnScaling(header, n);
  const integers = code === 'I' && scale === 1 && zero === 0 ? integerCells(cells, width) : undefined;
  if (integers) return { ...labels, ...integers };
  const values = Float64Array.from(cells, (cell, row) => {
    // Fortran fills a field with asterisks when the value does not fit.
    const value = cell === undefined || /^\*+$/.test(cell) ? NaN : parseReal(cell, decimals);
    if (value !== undefined) return value * scale + zero;
    throw new FitsError('corrupt', `Row ${row + 1} of column ${labels.name} is ${JSON.stringify(cell)}, not a number.`);
  });
  return { ...labels, values };
}

export function asciiTableContent(header: Header, data: Uint8Array, limits: Limits): TableContent {
  return {
    type: 'table',
    readTable() {
      const rowBytes = requireCount(header, 'NAXIS1');
      const rows = requireCount(header, 'NAXIS2');
      const length = requireCount(header, 'TFIELDS', { max: 999 });
      const fields = Array.from({ length }, (_, i) => locateField(header, i + 1, rowBytes));
      // Fields may overlap, so the file's size does not bound their sum.
      const bytes = fields.reduce((sum, { width }) => sum + rows * (width + 32), 0);
      checkLimit(bytes, limits.fileBytes, 'bytes of decoded table');
      const columns = fields.map((field) => {
        const cell = (at: number) => decodeLatin1(data.subarray(at, at + field.width)).replaceAll('\0', ' ');
        return parseColumn(
          header,
          Array.from({ length: rows }, (_, row) => cell(row * rowBytes + field.start)),
          field,
        );
      });
      return { rows, columns };
    },
  };
}
