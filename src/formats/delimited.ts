import { decodeText } from './text.js';

/** A text table that cannot be read as asked. The message names the line. */
export class DelimitedError extends Error {
  override readonly name = 'DelimitedError';
}

interface Row {
  line: number;
  text: string;
}

/** In the order tried: a table with semicolons or tabs may have decimal commas. A space stands for any run of blanks. */
const SEPARATORS = ['\t', ';', '|', ',', ' '];
const MISSING = /^(|nan|na|n\/a|#n\/a|null|none|-+|[+-]?inf(inity)?)$/i;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

function splitCells(text: string, separator: string): string[] {
  const cells = [''];
  let quoted = false;
  for (const character of separator === ' ' ? text.trim().replace(/\s+/g, ' ') : text) {
    if (character === '"') quoted = !quoted;
    else if (character === separator && !quoted) cells.push('');
    else cells[cells.length - 1] += character;
  }
  return cells.map((cell) => cell.trim());
}

/** A title without its unit: `Flux [ADU]` is `flux`. */
const bareTitle = (title: string) => title.replace(/\s*[[(].*[\])]$/, '').toLowerCase();

function numberOf(cell: string): number | undefined {
  const text = cell
    .replace('\u2212', '-')
    .replace(/^([^.,]*),(\d*([de].*)?)$/i, '$1.$2')
    .replace(/d/i, 'e');
  return NUMBER.test(text) ? Number(text) : MISSING.test(cell) ? NaN : undefined;
}

/** A row under the header without any number: units, or a rule. A lone cell must be in brackets to count. */
function isUnitsRow(cells: string[]): boolean {
  if (cells.length === 1) return /^[[(]\D.*[\])]$/.test(cells[0]);
  return cells.every((cell) => !Number.isFinite(numberOf(cell)) && !/^nan$/i.test(cell));
}

function findHeader(rows: Row[], name: string): { index: number; separator: string; titles: string[] } | undefined {
  let found;
  for (const [index, { text }] of rows.entries()) {
    if (!text.toLowerCase().includes(name)) {
      if (found && /^\s*"?[+-]?\.?\d/.test(text)) break;
      continue;
    }
    const bare = text.replace(/^\s*#/, '');
    const separator = SEPARATORS.find(
      (mark) => bare.includes(mark) && splitCells(bare, mark).map(bareTitle).includes(name),
    );
    const lone = bareTitle(splitCells(bare, '\t')[0]) === name;
    // A title or comment may use the word too, so the last such line above the numbers is the header.
    if (lone && (separator === undefined || separator === ' ') && !/^\s*\S+\s+[^[(\s]/.test(bare)) {
      found = { index, separator: '\t', titles: [name] };
    } else if (
      separator &&
      !(found && text.trimStart().startsWith('#') && !rows[found.index].text.trimStart().startsWith('#'))
    ) {
      found = { index, separator, titles: splitCells(bare, separator).map(bareTitle) };
    }
  }
  return found;
}

/**
 * One numeric column of a text table, found by its title in any case. A file of one untitled column is that column.
 * Titles above the header, units below it, `#` comments and blank lines are skipped. An empty or NaN cell is NaN.
 */
export function readNumericColumn(bytes: Uint8Array, title: string): Float64Array {
  const name = title.toLowerCase();
  const rows = decodeText(bytes)
    .split('\n')
    .map((text, index) => ({ line: index + 1, text }));
  const header = findHeader(rows, name);
  const { index, separator, titles } = header ?? { index: -1, separator: '\t', titles: [name] };
  const column = titles.indexOf(name);
  if (titles.lastIndexOf(name) !== column)
    throw new DelimitedError(`Line ${index + 1} has two columns named "${title}".`);
  const body = rows.slice(index + 1).filter(({ text }) => !/^\s*#(?!N\/A)|^[\s,;|]*$/.test(text));
  if (header && body.length > 0 && isUnitsRow(splitCells(body[0].text, separator))) body.shift();
  if (body.length === 0) throw new DelimitedError(`There are no rows of "${title}".`);
  const cells = body.map(({ line, text }) => {
    const row = splitCells(text, separator);
    const value = numberOf(row[column] ?? '');
    const fits =
      row.length > column &&
      !row.slice(titles.length).some(Boolean) &&
      (separator !== ' ' || row.length === titles.length);
    if (fits && value !== undefined) return row[column];
    if (!header)
      throw new DelimitedError(`There is no column named "${title}". Put the columns' names in a line above them.`);
    if (!fits) throw new DelimitedError(`Line ${line} has ${row.length} cells under a header of ${titles.length}.`);
    throw new DelimitedError(`Line ${line}: "${row[column].slice(0, 40)}" under "${title}" is not a number.`);
  });
  checkCommas(cells, body);
  return Float64Array.from(cells, (cell) => numberOf(cell) ?? NaN);
}

/** The columns of a text table that holds `count` numbers in each row. They begin at the first line that starts with a number. */
export function readUntitledColumns(bytes: Uint8Array, count: number): Float64Array[] {
  const rows = decodeText(bytes)
    .normalize('NFKC')
    .split('\n')
    .map((text, index) => ({ line: index + 1, text }))
    .filter(({ text }) => !/^\s*#|^[\s,;|]*$/.test(text));
  const cellsOf = (text: string, separator: string) => {
    const cells = splitCells(text, separator);
    while (cells.at(-1) === '') cells.pop();
    return cells.length === count && cells.every((cell) => Number.isFinite(numberOf(cell))) ? cells : undefined;
  };
  const start = rows.findIndex(({ text }) => /^[\s"+\u2212.-]*\d/.test(text));
  if (start < 0) throw new DelimitedError(`There are no rows of ${count} numbers.`);
  const body = rows.slice(start);
  const separator = SEPARATORS.find((mark) => cellsOf(body[0].text, mark)) ?? ' ';
  const table = body.map(({ line, text }) => {
    const cells = cellsOf(text, separator);
    if (!cells) throw new DelimitedError(`Line ${line}: "${text.trim().slice(0, 40)}" is not ${count} numbers.`);
    return cells;
  });
  return Array.from({ length: count }, (_, column) => {
    const cells = table.map((row) => row[column]);
    checkCommas(cells, body);
    return Float64Array.from(cells, (cell) => numberOf(cell) ?? NaN);
  });
}

/** A comma is a decimal mark only if no cell has a point and some comma cannot be a thousands mark. */
function checkCommas(cells: string[], rows: Row[]): void {
  const first = cells.findIndex((cell) => cell.includes(','));
  if (first < 0) return;
  const isDecimal = cells.some((cell) => cell.includes(',') && !/^[+-]?[1-9]\d{0,2},\d{3}$/.test(cell));
  if (isDecimal && !cells.some((cell) => cell.includes('.'))) return;
  throw new DelimitedError(
    `Line ${rows[first].line}: the comma in "${cells[first]}" is ambiguous. Write numbers as 1234.5.`,
  );
}
