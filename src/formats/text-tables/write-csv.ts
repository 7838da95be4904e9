import { checkColumnLengths, type Table } from '../table.js';
import { cellsOf, encodeLines, quoted, type Element } from './cells.js';

/** Text that already has the apostrophe gets another, so that a reader can always drop one. */
const FORMULA = /^'*(\s*[=+\-@]|[\t\r\n])/;
const PLAIN_NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** An apostrophe keeps a spreadsheet from running text as a formula. */
function textCell(text: string): string {
  const safe = FORMULA.test(text) && !PLAIN_NUMBER.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]|^[\s#]|\s$/.test(safe) ? quoted(safe) : safe;
}

function cell(element: Element): string {
  if (element === undefined || Number.isNaN(element)) return '';
  return typeof element === 'string' ? textCell(element) : String(element);
}

/**
 * RFC 4180 in UTF-8, with a row of names. A null or NaN is an empty cell. An array column becomes NAME_1, NAME_2 and so
 * on, and a variable-length cell is its elements with spaces between. With `units`, a name is `WAVE [nm]`.
 */
export function writeCsv(table: Table, { units = false }: { units?: boolean } = {}): Uint8Array {
  checkColumnLengths(table);
  const columns = table.columns.map(cellsOf);
  const names = table.columns.flatMap(({ name, unit, width = 1 }) => {
    const after = units && unit ? ` [${unit}]` : '';
    return width === 1 ? name + after : Array.from({ length: width }, (_, k) => `${name}_${k + 1}${after}`);
  });
  const rows = Array.from({ length: table.rows }, (_, row) =>
    columns.flatMap(({ shape, at }) =>
      shape === 'variable'
        ? textCell(
            at(row)
              .map((element) => element ?? NaN)
              .join(' '),
          )
        : at(row).map(cell),
    ),
  );
  // Readers skip an empty line, so a row of nulls begins with a quoted cell.
  const lines = [names.map(textCell), ...rows].map((cells) => (cells.some(Boolean) ? '' : '""') + cells.join(','));
  return encodeLines(lines, '\r\n');
}
