// Cuts the text of a table into rows and cells, at whichever separator it uses.
import { DelimitedError, isNumber } from './typed-numbers.js';

export interface TextLine {
  /** Counted from 1. */
  line: number;
  text: string;
}

export interface TextRow extends TextLine {
  cells: string[];
}

/** A space stands for any run of blanks, and a line end for a table of one column. */
export type Separator = '\t' | ';' | '|' | ',' | ' ' | '\n';

/** The rows from which a table's layout is judged. */
export const SAMPLE_ROWS = 400;
const MOST_LINES_IN_A_CELL = 100;

export const isComment = (text: string): boolean =>
  /^\s*"?#(?!(N\/A|[A-Z/0]+[!?]))/.test(text) && !/^\s*"#.*"[^#]*\d/.test(text);
const isRule = (text: string): boolean => /^[\s,;|+:=_-]*$/.test(text) && /---|===|___|-\t+-/.test(text);
const isEmpty = (text: string) => /^[\s,;|]*$|^```\w*\s*$/.test(text) || /^""([\t,;]"")+$/.test(text);

/** Undefined if a quote is still open at the end. A quote counts only at the start of a cell. */
function quotedCells(text: string, separator: Separator): string[] | undefined {
  const isSeparator = (character: string) => (separator === ' ' ? /\s/.test(character) : character === separator);
  const cells: string[] = [];
  for (let at = 0; at <= text.length; at++) {
    while (text[at] === ' ' || (separator === ' ' && text[at] === '\t')) at++;
    let quoted = '';
    while (text[at] === '"') {
      const end = text.indexOf('"', at + 1);
      if (end < 0) return undefined;
      quoted += text.slice(at + 1, text[end + 1] === '"' ? end + 1 : end);
      at = end + 1;
    }
    const start = at;
    while (at < text.length && !isSeparator(text[at])) at++;
    cells.push(quoted + text.slice(start, at).trim());
  }
  return cells;
}

function tryCells(line: string, separator: Separator): string[] | undefined {
  const bare =
    line.includes('#') && !line.includes('"')
      ? line.replace(separator === ' ' ? /(?<=\s)#(?!N\/A).*/ : /(?<=\d {1,80})#(\s.*|$)/, '')
      : line;
  const text = separator === ' ' ? bare.trim() : separator === '|' ? bare.trim().replace(/^\|(.*)\|$/, '$1') : bare;
  if (text.includes('"')) return quotedCells(text, separator);
  return separator === ' ' ? text.split(/\s+/) : text.split(separator).map((cell) => cell.trim());
}

export const splitCells = (text: string, separator: Separator): string[] =>
  tryCells(text, separator) ?? tryCells(text.replaceAll('"', ''), separator) ?? [];

/** The length of a row without the empty cells at its end. */
export const filledWidth = (cells: readonly string[]): number => cells.findLastIndex(Boolean) + 1;

/** The value that occurs most often, and of two such the earlier. */
export function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].reduce((best, next) => (next[1] > best[1] ? next : best), [0, 0])[0];
}

/** Those that hold a number, unless only titles do and the table is all text. */
export const likelyRows = <Row>(sample: Row[], holdsNumber: (row: Row) => boolean): Row[] =>
  sample.slice((sample.length - 1) >> 1).some(holdsNumber) ? sample.filter(holdsNumber) : sample;

export const linesOf = (text: string): TextLine[] =>
  text.split('\n').map((each, index) => ({ line: index + 1, text: each }));

const holdsCells = ({ text }: TextLine) => !isEmpty(text) && !isComment(text) && !isRule(text);

/** Tabs and semicolons come before the comma, because a table with them may have decimal commas. */
export function chooseSeparator(lines: readonly TextLine[], isTitle: (cell: string) => boolean): Separator {
  const sample = lines
    .filter(holdsCells)
    .slice(0, SAMPLE_ROWS)
    .map(({ text }) => text);
  const holdsNumber = (text: string) => text.split(/[\s,;|"]+/).some(isNumber);
  const rows = likelyRows(sample, holdsNumber);
  const above = sample.filter((text) => !holdsNumber(text));
  const most = (test: (text: string) => boolean) => 2 * rows.filter(test).length > rows.length;
  const cuts = (separator: Separator) => (text: string) => splitCells(text, separator).length > 1;
  const isHeaded = (separator: Separator) => {
    const width = commonest(rows.map((text) => splitCells(text, separator).length));
    return above.some((text) => filledWidth(splitCells(text, separator)) === width);
  };
  const isAllNumbers = (text: string) => splitCells(text, ' ').every(isNumber);

  if (most((text) => text.includes('\t')) && !most(cuts(';')) && !most((text) => /,\t/.test(text))) {
    // Tabs that only align numbers may be doubled, or mixed with spaces.
    const aligns = rows.some((text) => splitCells(text, '\t').length !== splitCells(text, ' ').length);
    const isEven = new Set(rows.map((text) => splitCells(text, ' ').length)).size === 1;
    if (isHeaded('\t') || !(aligns && isEven && most(isAllNumbers))) return '\t';
  }
  for (const separator of [';', '|'] as const) if (most(cuts(separator))) return separator;
  if (most(cuts(','))) {
    const mayBeDecimal = (text: string) => splitCells(text, ' ').every((word) => !word.includes(',') || isNumber(word));
    if (isHeaded(',') || !most(mayBeDecimal)) return ',';
    if (most(cuts(' '))) return ' ';
    const last = above.at(-1)?.trim();
    return last !== undefined && !last.includes(',') && isTitle(last) ? '\n' : ',';
  }
  // Too few rows for a majority, as when one of two is damaged.
  const marked = (['\t', ';', '|', ','] as const).find((mark) => rows.some(cuts(mark)) && above.some(cuts(mark)));
  if (marked && !most(cuts(' '))) return marked;
  return 2 * rows.filter(cuts(' ')).length >= rows.length ? ' ' : '\n';
}

/** The rows that are no comment, rule or blank. A quoted cell may run over several lines. */
export function splitRows(lines: readonly TextLine[], separator: Separator): TextRow[] {
  const rows: TextRow[] = [];
  for (let at = 0; at < lines.length; at++) {
    if (isEmpty(lines[at].text) || isComment(lines[at].text)) continue;
    const { line } = lines[at];
    let { text } = lines[at];
    // Under the first numbers, dashes stand for missing values.
    if (isRule(text) && !(rows.at(-1)?.cells.some(isNumber) && /^[^=_]*$/.test(text) && !/----/.test(text))) continue;
    let cells = tryCells(text, separator);
    while (!cells) {
      if (++at >= Math.min(lines.length, line + MOST_LINES_IN_A_CELL))
        throw new DelimitedError(`Line ${line} opens a quote that is not closed.`);
      cells = tryCells((text += `\n${lines[at].text}`), separator);
    }
    rows.push({ line, text, cells });
  }
  return rows;
}
