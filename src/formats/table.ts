export type NumberArray =
  Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array | Float32Array | Float64Array;
export type TypedArray = NumberArray | BigInt64Array | BigUint64Array;
export type ColumnValues = TypedArray | boolean[] | string[] | TypedArray[];

export interface Column {
  name: string;
  unit?: string;
  /** How to display a value, as FITS TDISP (`F8.3`) or one of MIDAS's extensions (`R11.6`). */
  format?: string;
  description?: string;
  /** Elements in each cell, 1 if absent: the cell of a row starts at `values[row * width]`. */
  width?: number;
  /** The shape of an array cell, fastest axis first. */
  dimensions?: number[];
  /** For text: the least number of characters that FITS keeps room for in each element. */
  textLength?: number;
  /** Elements are real and imaginary parts in turn, and `width` counts both. */
  complex?: boolean;
  /** Physical values. A variable-length column has one typed array for each row. */
  values: ColumnValues;
  /** What stands for "no value" among integers. Among floats it is NaN. */
  nullValue?: number | bigint;
  /** Booleans have no value to spare, so 1 here marks an element as null. */
  nullMask?: Uint8Array;
}

export interface Table {
  rows: number;
  columns: Column[];
}

export const isVariableLength = (values: ColumnValues): values is TypedArray[] =>
  Array.isArray(values) && ArrayBuffer.isView(values[0]);

/** A table of these columns, which must have the same number of rows. */
export function tableOf(columns: Column[]): Table {
  const first = columns.find(({ width }) => width !== 0);
  const table = { rows: first ? Math.floor(first.values.length / (first.width ?? 1)) : 0, columns };
  checkColumnLengths(table);
  return table;
}

export function checkColumnLengths({ rows, columns }: Table): void {
  for (const { name, values, width = 1 } of columns) {
    if (values.length === rows * width) continue;
    throw new RangeError(`Column ${name} has ${values.length} values, but ${rows} rows need ${rows * width}.`);
  }
}

/** The column of exactly this name, or else the first of this name in any case. */
export function findColumn({ columns }: Table, name: string): Column | undefined {
  const upper = name.toUpperCase();
  return columns.find((each) => each.name === name) ?? columns.find((each) => each.name.toUpperCase() === upper);
}

/** A copy of a column's elements, with nulls as NaN. Array and variable-length cells follow one another. */
export function numericColumn(table: Table, name: string): Float64Array {
  const column = findColumn(table, name);
  if (!column) {
    const present = table.columns.map((each) => each.name).join(', ');
    throw new RangeError(`The table has no column ${name}. Its columns are: ${present || 'none'}.`);
  }
  const { values, nullValue, nullMask } = column;
  if (typeof values[0] === 'string') throw new RangeError(`Column ${column.name} holds text, not numbers.`);
  if ((values instanceof Float32Array || values instanceof Float64Array) && nullValue === undefined && !nullMask)
    return new Float64Array(values);
  const parts = isVariableLength(values) ? values : [values];
  const numbers = new Float64Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    // Loose equality, because a 64-bit column may give its null as a number.
    for (let i = 0; i < part.length; i++, at++)
      numbers[at] = part[i] == nullValue || nullMask?.[at] ? NaN : Number(part[i]);
  }
  return numbers;
}
