import type { Column, TypedArray } from '../table.js';
import { StarbaseError } from './layout.js';

interface ColumnText {
  name: string;
  cells: string[];
  lines: number[];
  type?: string;
  /** Lengths with blanks between, or `variable`. */
  shape?: string;
}

const ARRAYS: Record<string, new (length: number) => TypedArray> = {
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
  float32: Float32Array,
  float64: Float64Array,
};
const NUMBER = /^[+\u2212-]?(\d+([.,]\d*)?|[.,]\d+)([ed][+-]?\d+)?$/i;
const INFINITY = /^[+-]?inf(inity)?$/i;
const isNull = (text: string) => /^(|nan|null|n\/?a|#n\/a)$/i.test(text);

function inferredType({ name, cells, lines }: ColumnText): string {
  const present = cells.filter((cell) => !isNull(cell));
  if (present.length > 0 && present.every((cell) => /^[+-]?\d{1,18}$/.test(cell)))
    return present.every((cell) => Math.abs(Number(cell)) < 2 ** 31) ? 'int32' : 'int64';
  if (!present.every((cell) => NUMBER.test(cell) || INFINITY.test(cell))) return 'string';
  const commas = present.filter((cell) => cell.includes(','));
  const mayBeThousands = commas.every((cell) => /^[+-]?[1-9]\d{0,2},\d{3}$/.test(cell));
  if (commas.length === 0 || !(mayBeThousands || present.some((cell) => cell.includes('.')))) return 'float64';
  const line = lines[cells.indexOf(commas[0])];
  throw new StarbaseError(
    `Line ${line}: the comma in "${commas[0]}" under ${name} is ambiguous. Write numbers as 1234.5.`,
  );
}

function floatOf(text: string): number | undefined {
  if (isNull(text)) return NaN;
  if (INFINITY.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  return NUMBER.test(text) ? Number(text.replace('\u2212', '-').replace(',', '.').replace(/d/i, 'e')) : undefined;
}

/** The end of a type's range, or the nearest value to it that the column does not use. */
function spareInteger(type: string, used: Set<bigint | undefined>): bigint {
  const bits = BigInt(type.replace(/\D/g, ''));
  const [step, first] = type.startsWith('u') ? [-1n, 2n ** bits - 1n] : [1n, -(2n ** (bits - 1n))];
  let spare = first;
  while (used.has(spare)) spare += step;
  return spare;
}

function elements(texts: string[], type: string, reject: (index: number) => never): Omit<Column, 'name'> {
  if (type === 'string') return { values: texts };
  if (type === 'bool') {
    const values = texts.map(
      (text, i) => /^t(rue)?$/i.test(text) || (!/^f(alse)?$/i.test(text) && !isNull(text) && reject(i)),
    );
    return texts.some(isNull)
      ? { values, nullMask: Uint8Array.from(texts, (text) => Number(isNull(text))) }
      : { values };
  }
  const values = new ARRAYS[type](texts.length);
  if (type.startsWith('float')) {
    texts.forEach((text, i) => (values[i] = floatOf(text) ?? reject(i)));
    return { values };
  }
  const integers = texts.map((text, i) =>
    isNull(text) ? undefined : /^[+-]?\d+$/.test(text) ? BigInt(text) : reject(i),
  );
  const spare = integers.includes(undefined) ? spareInteger(type, new Set(integers)) : undefined;
  const stored = (value: bigint) => (type.endsWith('64') ? value : Number(value));
  integers.forEach((integer, i) => {
    const value = stored(integer ?? spare ?? 0n);
    values[i] = value;
    if (values[i] !== value) reject(i);
  });
  return spare === undefined ? { values } : { values, nullValue: stored(spare) };
}

/** The values of a column, in the declared type or else the narrowest of int32, int64, float64 and text. */
export function typedValues(column: ColumnText): Omit<Column, 'name'> {
  const { name, cells, lines, shape } = column;
  const isKnown = (type = '') => type === 'string' || type === 'bool' || Object.hasOwn(ARRAYS, type);
  const declared = isKnown(column.type) ? column.type : undefined;
  const type = declared ?? inferredType(column);
  const reject = (row: number, expected = type): never => {
    throw new StarbaseError(`Line ${lines[row]}: "${cells[row].slice(0, 40)}" under ${name} is not ${expected}.`);
  };
  if (!declared || !shape) return elements(cells, type, (row) => reject(row));
  const partsOf = (cell: string) =>
    type === 'string'
      ? (cell.match(/"(\\.|[^"\\])*"/g) ?? []).map((part) => JSON.parse(part) as string)
      : cell
        ? cell.split(/ +/)
        : [];
  if (shape === 'variable')
    return { values: cells.map((cell, row) => elements(partsOf(cell), type, () => reject(row)).values as TypedArray) };
  if (!/^\d+( \d+)*$/.test(shape)) throw new StarbaseError(`${name}_shape must be whole numbers, not "${shape}".`);
  const dimensions = shape.split(' ').map(Number);
  const width = dimensions.reduce((product, length) => product * length, 1);
  const texts = cells.flatMap((cell, row) => {
    const parts = partsOf(cell);
    return parts.length === width ? parts : reject(row, `${width} values`);
  });
  const typed = elements(texts, type, (index) => reject(Math.floor(index / width)));
  return dimensions.length > 1 ? { ...typed, width, dimensions } : { ...typed, width };
}
