import type { Header } from '../fits/header.js';
import { numericColumn, type Column, type Table } from '../table.js';
import type { Separator } from './split-rows.js';
import { DelimitedError, parseNumbers, type DecimalMark } from './typed-numbers.js';

/** What a file says beside its cells. */
export interface TableSource {
  format: 'fits' | 'starbase' | 'ecsv' | 'votable' | 'delimited';
  /** False if the columns had no names, and are called COL1, COL2 and so on. */
  titled: boolean;
  /** The lines above the rows of a text table; a VOTable's descriptions and parameters. */
  notes: string[];
  /** Of FITS: the table's own header, then the primary one. */
  headers?: Header[];
  /** The line of each row, counted from 1, where it is known. */
  lines?: number[];
  headerLine?: number;
  separator?: Separator;
  mark?: DecimalMark;
}

export interface SavedTable extends Table {
  source: TableSource;
}

/** `Line 7` of a text file, or else `Row 5`, for a message. `row` is counted from 0. */
export const placeOfRow = ({ source }: SavedTable, row: number): string =>
  source.lines ? `Line ${source.lines[row]}` : `Row ${row + 1}`;

/** Matches these names alone, in any case, and with a blank or hyphen for an underscore. */
export const titlePattern = (...names: string[]): RegExp =>
  new RegExp(`^(${names.map((name) => name.replace(/[^\w\s]/g, '\\$&').replaceAll('_', '[_ -]')).join('|')})$`, 'i');

/** The first column whose name matches. Two of that same name are an error. */
export function columnTitled({ columns, source }: SavedTable, title: RegExp): Column | undefined {
  const [found, ...others] = columns.filter(({ name }) => title.test(name));
  if (!others.some(({ name }) => name.toLowerCase() === found.name.toLowerCase())) return found;
  const place = source.headerLine ? `Line ${source.headerLine}` : 'The table';
  throw new DelimitedError(`${place} has two columns named "${found.name}".`);
}

/** A column's numbers, with NaN for nulls. A cell that is no number, or an ambiguous one, is an error with its line. */
export function numbersIn(table: SavedTable, column: Column): Float64Array {
  const { name, values } = column;
  if (typeof values[0] !== 'string') return numericColumn({ rows: table.rows, columns: [column] }, name);
  const cells = (values as string[]).map((cell) => cell.trim());
  return parseNumbers(cells, { name, placeOf: (row) => placeOfRow(table, row), mark: table.source.mark });
}

/** As `numbersIn`, for a column that must have a number in every row. */
export function completeNumbersIn(table: SavedTable, column: Column): Float64Array {
  const numbers = numbersIn(table, column);
  const gap = numbers.findIndex((value) => !Number.isFinite(value));
  if (gap < 0) return numbers;
  throw new DelimitedError(
    `${placeOfRow(table, Math.floor(gap / (column.width ?? 1)))} has no number under "${column.name}".`,
  );
}
