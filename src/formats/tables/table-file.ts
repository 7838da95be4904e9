import { decompress, isCompressed } from '../compression/decompress.js';
import { appendColumn } from '../fits/append-column.js';
import type { TableHdu } from '../fits/hdu.js';
import { Header } from '../fits/header.js';
import { readFits } from '../fits/read-fits.js';
import { startsAsFits } from '../fits/structure.js';
import { writeFits } from '../fits/write-fits.js';
import { readTable } from '../read-table.js';
import { writeStarbase } from '../starbase/write-starbase.js';
import { isVariableLength, type Table } from '../table.js';
import { TableError } from '../text-tables/build-column.js';
import { writeCsv } from '../text-tables/write-csv.js';
import { writeEcsv } from '../text-tables/write-ecsv.js';
import { writeVotable } from '../text-tables/write-votable.js';
import { addColumn, type ColumnDefinition } from './column-definition.js';
import type { TableFormat } from './table-formats.js';

export interface TableChoice {
  /** Of a FITS file: the table's EXTNAME or number. Absent: the first table. */
  hdu?: string;
  /** Hears of what is left out or changed. */
  warn?(message: string): void;
}

export interface WriteTableOptions extends Pick<TableChoice, 'warn'> {
  /** MIDAS's order of storage. FITS has only one, so it is merely noted in the header. */
  organization?: 'record' | 'transposed';
}

export interface OpenedTable {
  table: Table;
  format: TableFormat;
  /** The file without its compression. */
  bytes: Uint8Array;
  hduIndex?: number;
}

const WRITERS: Record<TableFormat, (table: Table, options: WriteTableOptions) => Uint8Array> = {
  fits(table, { organization }) {
    const header = new Header();
    if (organization) header.set('TORGANIZ', organization.toUpperCase());
    return writeFits([{ header, table }]);
  },
  starbase: (table) => writeStarbase(table),
  csv: (table) => writeCsv(table, { units: true }),
  ecsv: (table) => writeEcsv(table),
  votable: (table) => writeVotable(table),
};

/** A table in any of the five formats, and which one that is. */
export function openTable(stored: Uint8Array, { hdu, warn }: TableChoice = {}): OpenedTable {
  const bytes = decompress(stored);
  if (!startsAsFits(bytes)) {
    if (hdu !== undefined) throw new TableError('Only a FITS file has HDUs to choose from.');
    const { rows, columns, source } = readTable(bytes);
    return { table: { rows, columns }, format: source.format === 'delimited' ? 'csv' : source.format, bytes };
  }
  const tables = readFits(bytes).filter((each): each is TableHdu => each.type === 'table');
  const listed = tables.map(({ index, name }) => (name ? `${index} (${name})` : index)).join(', ');
  const chosen = tables.find(
    ({ index, name }) => hdu === undefined || hdu === String(index) || hdu.toUpperCase() === name?.toUpperCase(),
  );
  if (!chosen)
    throw new TableError(listed ? `There is no table ${hdu}, only ${listed}.` : 'The FITS file holds no table.');
  if (hdu === undefined && tables.length > 1) warn?.(`The first is taken of the tables in HDUs ${listed}.`);
  return { table: chosen.readTable(), format: 'fits', bytes, hduIndex: chosen.index };
}

/** Judged by reading the file back, since each format has its own text that it cannot hold. */
function changesIn(table: Table, bytes: Uint8Array, format: TableFormat): string[] {
  const isText = ({ values }: Table['columns'][number]) => typeof values[0] === 'string';
  const arrays = table.columns.filter(({ width = 1, values }) => width !== 1 || isVariableLength(values));
  const changes =
    format === 'csv' ? arrays.map(({ name }) => `CSV has no array cells, so ${name} is taken apart.`) : [];
  const texts = table.columns.filter((column) => isText(column) && !(format === 'csv' && arrays.includes(column)));
  if (texts.length === 0) return changes;
  const { columns } = openTable(bytes).table;
  for (const { name, values } of texts) {
    const back = columns.find((column) => column.name === name)?.values;
    if (!back || (values as string[]).some((text, i) => text !== back[i]))
      changes.push(`Column ${name} will not read back from ${format} as exactly the same text. ECSV keeps any.`);
  }
  return changes;
}

export function writeTable(table: Table, format: TableFormat, options: WriteTableOptions = {}): Uint8Array {
  if (table.columns.length === 0 && format !== 'fits' && format !== 'votable')
    throw new TableError(`A table without columns cannot be written as ${format}. FITS can hold one.`);
  const bytes = WRITERS[format](table, options);
  if (options.warn) for (const change of changesIn(table, bytes, format)) options.warn(change);
  return bytes;
}

export const convertTable = (bytes: Uint8Array, format: TableFormat, options: TableChoice = {}): Uint8Array =>
  writeTable(openTable(bytes, options).table, format, options);

export interface ExtendedFile {
  bytes: Uint8Array;
  table: Table;
  format: TableFormat;
  /** Whether it holds all that the old file did, in the same form, and so may replace it. */
  keepsAll: boolean;
}

/** A file of the same format with one more column. The other HDUs and cards of FITS are kept byte for byte. */
export function addColumnToFile(
  stored: Uint8Array,
  definition: ColumnDefinition,
  choice: TableChoice = {},
): ExtendedFile {
  const { table: old, format, bytes, hduIndex } = openTable(stored, choice);
  const table = addColumn(old, definition);
  if (hduIndex !== undefined) {
    const extended = appendColumn(bytes, hduIndex, table.columns[old.columns.length]);
    return { bytes: extended, table, format, keepsAll: !isCompressed(stored) };
  }
  const again = WRITERS[format](old, {});
  const keepsAll = again.length === stored.length && again.every((byte, i) => byte === stored[i]);
  return { bytes: writeTable(table, format, choice), table, format, keepsAll };
}
