// Columns of numbers from a table in any format that `readTable` knows.
import { readTable } from './read-table.js';
import { columnTitled, completeNumbersIn, numbersIn, placeOfRow, titlePattern } from './text-tables/saved-table.js';
import { DelimitedError } from './text-tables/typed-numbers.js';

export { DelimitedError };

/** One numeric column, found by its title in any case. A file of one untitled column is that column. A null is NaN. */
export function readNumericColumn(bytes: Uint8Array, title: string): Float64Array {
  const titles = titlePattern(title);
  const table = readTable(bytes, { titles });
  const isLone = !table.source.titled && table.columns.length === 1;
  const column = isLone ? { ...table.columns[0], name: title } : columnTitled(table, titles);
  if (table.rows === 0 && (column || !table.source.titled))
    throw new DelimitedError(`There are no rows of "${title}".`);
  if (column) return numbersIn(table, column).map((value) => (Number.isFinite(value) ? value : NaN));
  const advice = table.source.titled
    ? `Its columns are: ${table.columns
        .map(({ name }) => name)
        .join(', ')
        .slice(0, 200)}.`
    : "Put the columns' names in a line above them.";
  throw new DelimitedError(`There is no column named "${title}". ${advice}`);
}

/** The columns of a table that holds `count` numbers in each row, whatever their names. */
export function readUntitledColumns(bytes: Uint8Array, count: number): Float64Array[] {
  const table = readTable(bytes);
  if (table.rows === 0) throw new DelimitedError(`There are no rows of ${count} numbers.`);
  if (table.columns.length !== count) throw new DelimitedError(`${placeOfRow(table, 0)} is not ${count} numbers.`);
  return table.columns.map((column) => completeNumbersIn(table, column));
}
