// Tells a table's titles, header and units from its rows. A row that may be damaged data is never taken for a title.
import {
  commonest,
  filledWidth,
  isComment,
  likelyRows,
  SAMPLE_ROWS,
  splitCells,
  type Separator,
  type TextLine,
  type TextRow,
} from './split-rows.js';
import { isMissing, isNumber } from './typed-numbers.js';

export interface Heading {
  /** Absent if the columns have no names. */
  header?: TextRow;
  units?: string[];
  body: TextRow[];
  width: number;
  /** The columns that hold numbers in most rows. */
  numeric: number[];
}

const UNIT =
  /^([[(].*[\])]|[aåÅ]{1,2}|(ang|ång|nanomet|micro|pix|count|deg|erg|electron|arb|rel|mag|jansk|percent|1e-|10\W).*|[nuµμcmk]?m|px|adu.*|dn|cts|e-|ab(mag)?|[muµμ]?jy|flam|s|%|\S+\/\S+)$/i;
const startsAsNumber = (cell: string) => /^[+\u2212.,-]*\d/.test(cell);

/** `Flux [ADU]` is the name `Flux` and the unit `ADU`. */
export function splitTitle(title: string): { name: string; unit?: string } {
  const [, name, square, round] = (title.length < 200 && /^([^[(]+)(?:\[(.*)\]|\((.*)\))$/s.exec(title)) || [];
  return name ? { name: name.trim(), unit: (square ?? round).trim() || undefined } : { name: title };
}

/** Between blanks, a unit in brackets belongs to the word before it. */
function titlesOf(text: string, separator: Separator): string[] {
  const bare = text.replace(/^\s*#+/, '');
  if (separator !== ' ' || bare.includes('"')) return splitCells(bare, separator);
  const titles = bare.slice(0, 1 << 14).match(/[^\s[(]+(\s*(\[[^\]]{0,80}\]|\([^)]{0,80}\)))?|\S+/g);
  return titles ? [...titles] : [];
}

function shapeOf(sample: TextRow[]): Pick<Heading, 'width' | 'numeric'> {
  const counted = likelyRows(sample, ({ cells }) => cells.some(isNumber));
  const width = commonest(counted.map(({ cells }) => cells.length));
  const full = counted.filter(({ cells }) => cells.length === width);
  const numeric = [...Array(width).keys()].filter((column) => {
    const filled = full.map(({ cells }) => cells[column]).filter((cell) => !isMissing(cell));
    return filled.length > 0 && 2 * filled.filter(isNumber).length >= filled.length;
  });
  return { width, numeric };
}

export function findHeading(
  lines: readonly TextLine[],
  rows: TextRow[],
  separator: Separator,
  isWanted?: (title: string) => boolean,
): Heading {
  const sample = rows.slice(0, SAMPLE_ROWS);
  const { width, numeric } = shapeOf(sample);
  const filled = sample.reduce(
    (widest, { cells }) => Math.max(widest, cells.some(isNumber) ? filledWidth(cells) : 0),
    0,
  );
  const fits = (cells: string[]) =>
    cells.length === width || (cells.length >= filled && filledWidth(cells) <= width && filled > 0);
  const numbersOf = (cells: string[]) => numeric.map((column) => cells[column] ?? '');
  const isData = ({ cells }: TextRow) =>
    numbersOf(cells).some(isNumber) && numbersOf(cells).every((cell) => isNumber(cell) || isMissing(cell));
  // A dash stands for a column without a unit.
  const isDashed = (cells: string[]) =>
    cells.length > 1 &&
    numbersOf(cells).some((cell) => /^-+$/.test(cell)) &&
    cells.every((cell, k) => /^-*$/.test(cell) || (numeric.includes(k) && !isMissing(cell)));
  const isUnits = (cells: string[]) =>
    numeric.length > 0 &&
    !cells.some(isNumber) &&
    !startsAsNumber(cells[0]) &&
    (numbersOf(cells).some((cell) => UNIT.test(cell) && !isMissing(cell)) || isDashed(cells));
  const namesColumns = (cells: string[]) =>
    fits(cells) &&
    !startsAsNumber(cells[0]) &&
    (numeric.length > 0 || filledWidth(cells) === width) &&
    // A data frame's index has no name.
    numeric.every(
      (column) =>
        (column === 0 && width > 1 && cells[0] === '') ||
        !(isNumber(cells[column] ?? '') || isMissing(cells[column] ?? '')),
    );

  const firstData = sample.find((row) => isData(row) && numbersOf(row.cells).every(isNumber)) ?? sample.find(isData);
  const end = firstData?.line ?? Infinity;
  const asTitles = ({ line, text }: TextLine): TextRow => ({ line, text, cells: titlesOf(text, separator) });
  const above = sample.filter(({ line }) => line < end).map(asTitles);
  const comments = lines
    .slice(0, Math.min(end, sample.at(-1)?.line ?? 0))
    .filter(({ text }) => isComment(text))
    .map(asTitles);

  const wanted = ({ cells }: TextRow) => isWanted !== undefined && cells.some(isWanted);
  // `# wave intensity ion` above `5460.75 100 Hg I`, but not a phrase.
  const endsInText = ({ line, cells }: TextRow) =>
    separator === ' ' &&
    line === end - 1 &&
    cells.length < width &&
    cells.length === (numeric.at(-1) ?? 0) + 2 &&
    cells.filter((cell) => isWanted?.(cell)).length > 1;
  const findNamed = () =>
    above.findLast((row) => wanted(row) && fits(row.cells)) ??
    // Names that do not match the rows are an error, unless they are a phrase that begins with the first column.
    above.findLast(
      (row) =>
        wanted(row) &&
        (separator !== ' ' || row.cells.length < width || !isWanted?.(row.cells[0])) &&
        row === above.at(-1),
    ) ??
    comments.findLast((row) => wanted(row) && (fits(row.cells) || endsInText(row)));
  const findLikely = () => {
    const lead = sample.find(isData)?.line ?? Infinity;
    const likely = above.filter(({ line, cells }) => line < lead && namesColumns(cells));
    if (numeric.length === 0) return likely.at(0);
    const follows = (row: TextRow, k: number) =>
      likely[k - 1] && (isUnits(row.cells) || (separator !== ' ' && likely[k - 1].line === row.line - 1));
    const last = comments.at(-1);
    const isCommented =
      last && above.length === 0 && width > 1 && namesColumns(last.cells) && !/[:=]|\.$/.test(last.text);
    return likely.findLast((row, k) => !follows(row, k)) ?? (isCommented ? last : undefined);
  };

  const header = findNamed() ?? findLikely();
  if (header) {
    const body = rows.filter(({ line }) => line > header.line);
    const under = [...comments, ...body.slice(0, 1)].find(
      ({ line, cells }) => line > header.line && isUnits(cells) && (fits(cells) || line === body[0]?.line),
    );
    if (under && under === body[0]) body.shift();
    return { header, units: under?.cells.map((unit) => unit.replace(/^[[(](.*)[\])]$/, '$1')), body, width, numeric };
  }
  // `Feige 34` is a title. `4OOO 12.5`, `x 12.5` and `NaN 12` are damaged rows.
  const mayBeData = (row: TextRow) => {
    const numbers = numbersOf(row.cells);
    if (isData(row) || startsAsNumber(row.cells[0]) || /^\S?\d{3}/.test(row.cells[0])) return true;
    const isName =
      /^\p{L}{2}/u.test(row.cells[0]) &&
      !isMissing(row.cells[0]) &&
      numeric[0] === 0 &&
      numbers.filter(isNumber).length === 1;
    return row.cells.length === width && numbers.some((cell) => isNumber(cell) && (!isName || /\D/.test(cell)));
  };
  return { body: rows.slice(Math.max(0, sample.findIndex(mayBeData))), width, numeric };
}
