import type { Table } from '../table.js';
import { decodeText } from '../text.js';
import { MOST_ELEMENTS, reading, TableError } from '../text-tables/build-column.js';
import { shortestSingle } from '../text-tables/cells.js';
import { columnOfPlan, planColumn } from './column-definition.js';
import { fieldParser, isNullText, plainNumber } from './field-values.js';
import { defaultLabel, type FieldDefinition, type FormatFile, parseFormatFile } from './format-file.js';
import { freeCells, positionedCells, separatedCells } from './split-fields.js';

export interface CreateOptions {
  /** The bytes of a MIDAS .fmt file. Absent: free format. */
  format?: Uint8Array;
  /** In free format, how many numbers each row holds. Absent: as many as the first. */
  columns?: number;
  /** Hears of data that are left out, or kept in another way than asked. */
  warn?(message: string): void;
}

interface Row {
  line: number;
  cells: string[];
}

const placeOf = (line: number) => `Line ${line} of the data`;

function dataRows(data: Uint8Array, split: (text: string) => string[]): Row[] {
  let count = 0;
  return decodeText(data)
    .split('\n')
    .flatMap((text, index) => {
      // Spreadsheets save an empty row as its separators.
      if (/^\s*[#!]|^[\s,;]*$/.test(text) || text === '\x1a') return [];
      const line = index + 1;
      const cells = reading(
        () => placeOf(line),
        () => split(text),
      );
      if ((count += cells.length) > MOST_ELEMENTS)
        throw new TableError(`The data hold more fields than the limit of ${MOST_ELEMENTS}.`);
      return { line, cells };
    });
}

/** Single precision as in MIDAS, unless that would lose a digit that is given. */
function freeFields(rows: Row[], count: number): FieldDefinition[] {
  if (count > 999) throw new TableError(`A table holds 999 columns at most, not ${count}.`);
  const fitsSingle = (text = '') => {
    const value = Number(plainNumber(text).replace(/d/i, 'e'));
    return isNullText(text) || shortestSingle(Math.fround(value)) === value;
  };
  return Array.from({ length: count }, (_, k) =>
    planColumn({ label: defaultLabel(k + 1), type: rows.every(({ cells }) => fitsSingle(cells[k])) ? 'R*4' : 'R*8' }),
  );
}

function readFree(data: Uint8Array, { separators }: FormatFile, columns: number | undefined, options: CreateOptions) {
  let count = columns;
  const rows = dataRows(data, (text) => {
    const cells = separators ? separatedCells(text, [], separators) : freeCells(text, columns ?? count);
    count ??= cells.length;
    return cells;
  });
  const needed = Math.max(count ?? 0, columns === undefined ? 0 : (rows[0]?.cells.length ?? 0));
  const odd = rows.find(({ cells }) => cells.length !== needed);
  if (odd) {
    throw new TableError(
      `${placeOf(odd.line)} has ${odd.cells.length} fields, not ${needed}. Write * for a NULL, and # before a title; text needs a format file.`,
    );
  }
  if (needed > (count ?? 0)) options.warn?.(`Only the first ${count} of the ${needed} fields of each line are read.`);
  return { rows, fields: freeFields(rows, count ?? 0) };
}

function readDefined(data: Uint8Array, { fields, separators = ' \t' }: FormatFile, options: CreateOptions) {
  const count = fields.reduce((sum, { depth }) => sum + depth, 0);
  if (count > 100_000) throw new TableError('The format file defines more elements in a row than the limit of 100000.');
  if (fields[0].positions) return { fields, rows: dataRows(data, (text) => positionedCells(text, fields)) };
  const elements = fields.flatMap((field) => new Array<FieldDefinition>(field.depth).fill(field));
  const rows = dataRows(data, (text) => separatedCells(text, elements, separators));
  if (count * rows.length > MOST_ELEMENTS)
    throw new TableError(`The table would hold more elements than the limit of ${MOST_ELEMENTS}.`);
  const short = rows.filter(({ cells }) => cells.length < count);
  const uncut = short.find(({ cells }) => cells.length === 1 && /[,;|]\s*[+-]?\.?\d/.test(cells[0]));
  if (uncut && short.length === rows.length)
    throw new TableError(`${placeOf(uncut.line)} has 1 field, but ${count} are defined. Name its separator in FS.`);
  if (short.length > 0)
    options.warn?.(`${placeOf(short[0].line)} is the first of ${short.length} with too few fields. The rest are NULL.`);
  const long = rows.find(({ cells }) => cells.length > count);
  if (!long) return { fields, rows };
  const { length } = long.cells;
  if (elements[count - 1].kind === 'string' || rows.some(({ cells }) => cells.length !== length)) {
    throw new TableError(
      `${placeOf(long.line)} has ${length} fields, but ${count} are defined. Put text with separators in double quotes.`,
    );
  }
  options.warn?.(`Only the first ${count} of the ${length} fields of each line are read.`);
  return { fields, rows };
}

/** MIDAS's CREATE/TABLE: a row for each line of `data` that is no comment. Without data, a table without columns. */
export function createTable(data: Uint8Array | undefined, options: CreateOptions = {}): Table {
  const format = options.format ? parseFormatFile(options.format) : { fields: [] };
  if (!data) return { rows: 0, columns: [] };
  const { fields, rows } =
    format.fields.length > 0
      ? readDefined(data, format, options)
      : readFree(data, format, options.columns ?? format.columns, options);
  if (rows.length === 0) options.warn?.('The data hold no rows.');
  let offset = 0;
  const columns = fields.map((field) => {
    const texts = rows.map(({ cells }) => cells.slice(offset, offset + field.depth));
    offset += field.depth;
    const flat = texts.flat();
    const { textLength = Infinity } = field;
    if (textLength > 1 && flat.some(({ length }) => length > textLength))
      options.warn?.(`${field.name} holds text longer than C*${textLength}, and is widened.`);
    const parse = fieldParser(field, flat);
    const cells = texts.map((cell, row) =>
      reading(
        () => `${placeOf(rows[row].line)}, column ${field.name}`,
        () => cell.map(parse),
      ),
    );
    return columnOfPlan(field, cells);
  });
  return { rows: rows.length, columns };
}
