import type { Column, TypedArray } from '../table.js';
import type { Cells, Element, ElementKind } from './cells.js';

/** A table's text, or its description, that cannot be understood. The message names the place. */
export class TableError extends Error {
  override readonly name = 'TableError';
}

export type ColumnLabels = Pick<Column, 'name' | 'unit' | 'format' | 'description'>;

const ARRAYS = {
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
} as const;

/** Of one column. A few bytes of text can declare any number of null elements. */
export const MOST_ELEMENTS = 50_000_000;

const REAL = /^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i;

export const isElementKind = (name: string): name is ElementKind =>
  Object.hasOwn(ARRAYS, name) || name === 'bool' || name === 'string';

export const isFloat = (kind: ElementKind): boolean => kind === 'float32' || kind === 'float64';

export const excerpt = (text: string): string => JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}...` : text);

function integerRange(kind: ElementKind): [least: bigint, most: bigint] {
  const count = 1n << BigInt(kind.replace(/\D+/, ''));
  return kind.startsWith('u') ? [0n, count - 1n] : [-count / 2n, count / 2n - 1n];
}

function parseReal(text: string, kind: ElementKind): number {
  if (/^[+-]?nan$/i.test(text)) return NaN;
  if (/^[+-]?inf(inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  if (!REAL.test(text)) throw new TableError(`${excerpt(text)} is not a number.`);
  const value = Number(text.replace(/d/i, 'e'));
  if (Number.isFinite(kind === 'float32' ? Math.fround(value) : value)) return value;
  throw new TableError(`${excerpt(text)} is too large for ${kind}.`);
}

/** Reads the text of one element. An empty number or boolean is null. */
export function elementParser(kind: ElementKind): (text: string) => Element {
  if (kind === 'string') return (text) => text;
  const [least, most] = kind.includes('int') ? integerRange(kind) : [0n, 0n];
  return (raw) => {
    const text = raw.trim();
    if (text === '') return undefined;
    if (isFloat(kind)) return parseReal(text, kind);
    if (kind === 'bool') {
      if (/^(t|true|1|f|false|0)$/i.test(text)) return /^[t1]/i.test(text);
      throw new TableError(`${excerpt(text)} is neither true nor false.`);
    }
    if (!/^([+-]?\d{1,40}|0x[\da-f]{1,16})$/i.test(text)) throw new TableError(`${excerpt(text)} is not an integer.`);
    const value = BigInt(text);
    if (value < least || value > most) throw new TableError(`${text} is outside ${kind}, ${least} to ${most}.`);
    return kind.endsWith('64') ? value : Number(value);
  };
}

/** Runs `read`, and puts the place before its complaint. */
export function reading<T>(place: () => string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof TableError ? new TableError(`${place()}: ${error.message}`) : error;
  }
}

/** The most extreme integer that no element uses, if there is one. */
function spareInteger(kind: ElementKind, cells: readonly Element[][]): number | bigint | undefined {
  const [least, most] = integerRange(kind);
  const used = new Set<Element>();
  for (const cell of cells) for (const element of cell) used.add(element);
  for (let step = 0n; step <= most - least; step++) {
    const candidate = least < 0n ? least + step : most - step;
    const value = kind.endsWith('64') ? candidate : Number(candidate);
    if (!used.has(value)) return value;
  }
  return undefined;
}

/** The column of these cells, one for each row. A cell shorter than its shape ends in nulls. */
export function buildColumn(
  { name, unit, format, description }: ColumnLabels,
  { kind, shape }: Pick<Cells, 'kind' | 'shape'>,
  cells: readonly Element[][],
): Column {
  const width = shape === 'variable' ? 1 : shape.reduce((product, length) => product * length, 1);
  if (!(width * Math.max(cells.length, 1) <= MOST_ELEMENTS))
    throw new TableError(`Column ${name} has more elements than the limit of ${MOST_ELEMENTS}.`);
  const head = {
    name,
    ...(unit && { unit }),
    ...(format && { format }),
    ...(description && { description }),
    ...(width !== 1 && { width }),
    ...(shape !== 'variable' && shape.length > 1 && { dimensions: shape }),
  };
  const length = cells.length * width;
  const at = (i: number) => cells[Math.floor(i / width)][i % width];
  const hasNulls = cells.some((cell) => cell.includes(undefined) || (shape !== 'variable' && cell.length < width));

  if (kind === 'string') {
    if (shape === 'variable') return { ...head, values: cells.map((cell) => cell.join(' ')) };
    return { ...head, values: Array.from({ length }, (_, i) => String(at(i) ?? '')) };
  }
  if (kind === 'bool') {
    if (shape === 'variable') {
      const bytes = cells.map((cell) => cell.map((element) => (element === undefined ? element : Number(element))));
      return buildColumn(head, { kind: 'uint8', shape }, bytes);
    }
    const nullMask = Uint8Array.from({ length }, (_, i) => Number(at(i) === undefined));
    return { ...head, values: Array.from({ length }, (_, i) => at(i) === true), ...(hasNulls && { nullMask }) };
  }
  const nullValue = hasNulls && !isFloat(kind) ? spareInteger(kind, cells) : undefined;
  if (hasNulls && !isFloat(kind) && nullValue === undefined)
    return buildColumn(head, { kind: kind.endsWith('8') ? 'int16' : 'int32', shape }, cells);
  const typed = (count: number, element: (i: number) => Element): TypedArray => {
    const array = new ARRAYS[kind](count);
    for (let i = 0; i < count; i++) array[i] = (element(i) ?? nullValue ?? NaN) as never;
    return array;
  };
  const isVariable = shape === 'variable' && cells.length > 0;
  const values = isVariable ? cells.map((cell) => typed(cell.length, (i) => cell[i])) : typed(length, at);
  return { ...head, values, ...(nullValue !== undefined && { nullValue }) };
}
