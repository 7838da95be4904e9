import { readTable } from '../read-table.js';
import { columnTitled, completeNumbersIn, numbersIn, placeOfRow } from '../text-tables/saved-table.js';

/** An edit that cannot be made. Nothing has been changed. */
export class SetPixelsError extends Error {
  override readonly name = 'SetPixelsError';
}

export interface PixelEdit {
  /** Counted from 1, as in FITS. */
  x: number;
  y: number;
  /** A physical value. NaN stands for no value. */
  value: number;
  /** Where it was asked for, for messages: `pts.txt: Line 7`. */
  place?: string;
}

const X = /^(x|x_?(pos|pix|pixel|image)|col|column)$/i;
const Y = /^(y|y_?(pos|pix|pixel|image)|row)$/i;
const VALUE = /^(value|val|new|flux|z)$/i;

function editsIn(bytes: Uint8Array, name: string): PixelEdit[] {
  const table = readTable(bytes, { titles: new RegExp([X, Y, VALUE].map(({ source }) => source).join('|'), 'i') });
  if (table.rows === 0) return [];
  const named = [X, Y, VALUE].map((title) => columnTitled(table, title));
  const unnamed = table.columns.filter((column) => !named.includes(column));
  const columns = named.flatMap((column) => column ?? unnamed.shift() ?? []);
  // Further numbers without names could be a plane, so that the third is not the value.
  const isAmbiguous = named.includes(undefined) && unnamed.some(({ values }) => typeof values[0] === 'number');
  if (columns.length < 3 || isAmbiguous || columns.some(({ width = 1 }) => width !== 1)) {
    throw new Error(
      `${placeOfRow(table, 0)}: a pixel list has three columns, x, y and value, not ${table.columns.length}.`,
    );
  }
  const [x, y] = columns.slice(0, 2).map((column) => completeNumbersIn(table, column));
  const values = numbersIn(table, columns[2]);
  return Array.from(values, (value, row) => ({
    x: x[row],
    y: y[row],
    value,
    place: `${name}: ${placeOfRow(table, row)}`,
  }));
}

/** Lines of `x y value`, or a table of any format with those columns: by name where they have one, else in that order. */
export function readPixelList(bytes: Uint8Array, name = 'The pixel list'): PixelEdit[] {
  try {
    return editsIn(bytes, name);
  } catch (error) {
    throw new SetPixelsError(`${name}: ${(error as Error).message}`, { cause: error });
  }
}
