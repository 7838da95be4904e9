import type { Values } from '../numeric/statistics.js';
import { DelimitedError } from './delimited.js';
import { readTable } from './read-table.js';
import { completeNumbersIn, placeOfRow } from './text-tables/saved-table.js';
import { decodeText } from './text.js';

const PLAIN_ROW = /^\s*[+-]?\d+\s+([+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?|nan|inf(?:inity)?))\s*$/i;

/** Lines of an index from 1 and a value, with as many digits as read back exactly. */
export function writeVectorText(values: Values): string {
  const rows = Array.from(values, (value, i) => `${i + 1}\t${Object.is(value, -0) ? '-0' : value}\n`);
  return `#Index\tX\n${rows.join('')}`;
}

/** The values of a text that holds only comments and lines of an integer and a number, which may be NaN or infinite. */
function plainVectorText(bytes: Uint8Array): Float64Array | undefined {
  const values: number[] = [];
  for (const line of decodeText(bytes).split('\n')) {
    if (/^\s*(#|$)/.test(line)) continue;
    const cell = PLAIN_ROW.exec(line)?.[1];
    if (cell === undefined) return undefined;
    values.push(Number(cell.replace(/inf(inity)?/i, 'Infinity')));
  }
  return values.length > 0 ? Float64Array.from(values) : undefined;
}

/** The values of lines that hold an integer, which is ignored, and a value. They may be as a spreadsheet saved them. */
export function readVectorText(bytes: Uint8Array): Float64Array {
  const plain = plainVectorText(bytes);
  if (plain) return plain;
  const table = readTable(bytes);
  if (table.rows === 0) throw new DelimitedError('There are no lines of an index and a value.');
  // CPL parts its two columns by two tabs, which a spreadsheet takes for an empty column.
  const columns = table.columns.filter(({ values }) => ![...values].every((cell) => cell === '' || Number.isNaN(cell)));
  if (columns.length !== 2) {
    throw new DelimitedError(
      `${placeOfRow(table, 0)} must hold an index and a value, and has ${columns.length} cells.`,
    );
  }
  const [indices, values] = columns.map((column) => completeNumbersIn(table, column));
  const stray = indices.findIndex((index) => !Number.isInteger(index));
  if (stray >= 0) throw new DelimitedError(`${placeOfRow(table, stray)} must start with a whole number.`);
  return values;
}
