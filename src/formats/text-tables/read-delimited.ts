import type { Column } from '../table.js';
import { findHeading, splitTitle, type Heading } from './find-header.js';
import type { SavedTable } from './saved-table.js';
import { chooseSeparator, filledWidth, linesOf, SAMPLE_ROWS, splitRows, type Separator } from './split-rows.js';
import { DelimitedError, isMissing, isNumber, parseNumbers, provenMark, type ColumnPlace } from './typed-numbers.js';

export interface DelimitedOptions {
  /**
   * Matches the names of the columns that the caller will use. It tells the header from a title, and leaves a
   * column with ambiguous numbers as text until it is asked for.
   */
  titles?: RegExp;
  /** Without a header, rows may differ in length: the table is their first cell and the rest of their line. */
  ragged?: boolean;
}

const MOST_COLUMNS = 10_000;

function typedValues(cells: string[], place: ColumnPlace, lenient: boolean): Pick<Column, 'values' | 'nullMask'> {
  const filled = cells.filter((cell) => !isMissing(cell));
  if (filled.length > 0 && filled.every((cell) => /^(true|false)$/i.test(cell))) {
    const nullMask = filled.length < cells.length ? Uint8Array.from(cells, (cell) => +isMissing(cell)) : undefined;
    return { values: cells.map((cell) => /^t/i.test(cell)), ...(nullMask && { nullMask }) };
  }
  // As numbers, identifiers would lose their leading zeros or their last digits.
  if (filled.every(isNumber) && !filled.some((cell) => /^(0\d+|-?\d{16,})$/.test(cell))) {
    try {
      const numbers = parseNumbers(cells, place);
      const isWhole = cells.length > 0 && cells.every((cell) => /^[+-]?\d{1,9}$/.test(cell));
      return { values: isWhole ? Int32Array.from(numbers) : numbers };
    } catch (error) {
      if (!lenient) throw error;
    }
  }
  // The apostrophe is what keeps a spreadsheet from running a cell.
  return { values: cells.map((cell) => cell.replace(/^'(?='*(\s*[=+\-@]|[\t\n]))/, '')) };
}

/** Each row with a cell for each column. Only text at the end of a row may be absent, or run on between blanks. */
function evenRows({ header, body, numeric }: Heading, count: number, separator: Separator, used: number): string[][] {
  const lastNumber = numeric.at(-1) ?? count;
  const fewest = header && separator !== ' ' && used > 0 ? used : Math.min(count, lastNumber + 1);
  return body.map(({ line, cells }) => {
    const runsOn = separator === ' ' && lastNumber < count - 1;
    if (runsOn && cells.length > count) return [...cells.slice(0, count - 1), cells.slice(count - 1).join(' ')];
    if (cells.length >= fewest && filledWidth(cells) <= count) return cells;
    const expected = header ? `under a header of ${count}` : `where other rows have ${count}`;
    const advice = header || line !== body[0].line ? '' : ' If it is a title, put # before it.';
    throw new DelimitedError(`Line ${line} has ${cells.length} cells ${expected}.${advice}`);
  });
}

/** CSV and its kin: cells between commas, semicolons, tabs, bars or blanks. */
export function readDelimited(text: string, { titles, ragged }: DelimitedOptions = {}): SavedTable {
  if (text.includes('\0')) throw new DelimitedError('It is neither text nor FITS. Save a workbook as CSV first.');
  const lines = linesOf(text);
  const isWanted = titles && ((title: string) => titles.test(splitTitle(title).name));
  const separator = chooseSeparator(lines, isWanted ?? ((title) => !/\s/.test(splitTitle(title).name)));
  const rows = splitRows(lines, separator);
  const wide = rows.find(({ cells }) => cells.length > MOST_COLUMNS);
  if (wide) throw new DelimitedError(`Line ${wide.line} has more than ${MOST_COLUMNS} cells.`);
  const heading = findHeading(lines, rows, separator, isWanted);
  const { header, units, body } = heading;

  const filled = body.reduce((widest, { cells }) => Math.max(widest, filledWidth(cells)), 0);
  const isRagged = ragged && !header;
  const count = header ? filledWidth(header.cells) : isRagged ? 2 : Math.min(heading.width, filled);
  const used = isWanted && header ? header.cells.findLastIndex(isWanted) + 1 : 0;
  const grid = isRagged
    ? body.map(({ text, cells: [first] }) => {
        const [word] = isNumber(first) ? [first] : first.split(/\s/);
        return [word, text.slice(text.indexOf(word) + word.length)];
      })
    : evenRows(heading, count, separator, used);
  const mark = provenMark(grid.slice(0, SAMPLE_ROWS).flat());
  const placeOf = (row: number) => `Line ${body[row].line}`;
  const columns = Array.from({ length: count }, (_, k): Column => {
    const title = splitTitle(header?.cells[k]?.replace(/^'(?=[=+\-@])/, '') || `COL${k + 1}`);
    const unit = title.unit ?? (units && !isMissing(units[k] ?? '') ? units[k] : undefined);
    const cells = grid.map((row) => row[k] ?? '');
    if (isRagged && k > 0) return { name: title.name, values: cells };
    return {
      name: title.name,
      ...(unit && { unit }),
      ...typedValues(cells, { name: title.name, placeOf, mark }, titles !== undefined),
    };
  });
  return {
    rows: body.length,
    columns,
    source: {
      format: 'delimited',
      titled: header !== undefined,
      notes: lines
        .slice(0, (body.at(0)?.line ?? 1) - 1)
        .map(({ text }) => text)
        .filter((note) => note.trim()),
      lines: body.map(({ line }) => line),
      headerLine: header?.line,
      separator,
      mark,
    },
  };
}
