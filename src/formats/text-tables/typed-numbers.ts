// Numbers as people, spreadsheets and Fortran write them.

/** A text table that cannot be read as asked. The message names the line. */
export class DelimitedError extends Error {
  override readonly name = 'DelimitedError';
}

export type DecimalMark = '.' | ',';

const MISSING = /^(|[+-]?nan|na|n\/a|#n\/a|null|none|indef|\*|[-\u2013\u2014]+)$/i;
const INFINITE = /^[+-]?inf(inity)?$/i;
const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const WRITTEN = {
  '.': /^[+-]?((\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i,
  ',': /^[+-]?((\d+|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?|,\d+)(e[+-]?\d+)?$/i,
};
const SPACED_THOUSANDS = /^[+-]?[1-9]\d{0,2}([ '\u2019]\d{3})+([.,]\d*)?$/;

/** With plain digits, signs and exponent. Fortran leaves the letter out of an exponent of three digits. */
function plainSpelling(cell: string): string {
  if (PLAIN.test(cell)) return cell;
  const text = cell
    .replace(/[\u00a0\u2009\u202f\uff0b-\uff19]/g, (character) => character.normalize('NFKC'))
    .replace(/[\u2212\u2013]/g, '-')
    .replace(/^'(?=[+\-.\d])/, '')
    .replace(/(?<=[\d.])[dq](?=[+-]?\d+$)/i, 'e')
    .replace(/^([+-]?\d?\.\d+)([+-]\d{3})$/, '$1e$2');
  return SPACED_THOUSANDS.test(text) ? text.replace(/[ '\u2019]/g, '') : text;
}

export const isMissing = (cell: string): boolean => MISSING.test(cell);

export function isNumber(cell: string): boolean {
  if (PLAIN.test(cell)) return true;
  const text = plainSpelling(cell);
  return WRITTEN['.'].test(text) || WRITTEN[','].test(text) || INFINITE.test(text);
}

/** The decimal mark that these cells prove, if they prove one and only one. `1,234` proves neither. */
export function provenMark(cells: Iterable<string>): DecimalMark | undefined {
  const proven = new Set<DecimalMark>();
  for (const cell of cells) {
    const text = plainSpelling(cell);
    const point = WRITTEN['.'].test(text);
    if (point !== WRITTEN[','].test(text)) proven.add(point ? '.' : ',');
  }
  return proven.size === 1 ? [...proven][0] : undefined;
}

export interface ColumnPlace {
  name: string;
  /** Such as `Line 7`. */
  placeOf(row: number): string;
  /** What the rest of the table proves. */
  mark?: DecimalMark;
}

/** A mark between thousands is believed only where some cell has a decimal mark beside it. */
function decimalMark(texts: string[], { placeOf, mark: ofTable }: ColumnPlace): DecimalMark {
  const [comma, point] = [',', '.'].map((mark) => texts.findIndex((text) => text.includes(mark)));
  if (comma < 0 && (point < 0 || ofTable !== ',')) return '.';
  const own = provenMark(texts);
  const isGrouped = texts.some((text) => text.includes(',') && text.includes('.'));
  if (own && (isGrouped || comma < 0 || point < 0)) return own;
  if (point < 0 && ofTable === ',') return ',';
  const row = comma < 0 || own === ',' ? point : comma;
  throw new DelimitedError(
    `${placeOf(row)}: the ${row === comma ? 'comma' : 'point'} in "${texts[row]}" is ambiguous. Write numbers as 1234.5.`,
  );
}

/** The numbers of one column, with NaN for a missing one. */
export function parseNumbers(cells: readonly string[], place: ColumnPlace): Float64Array {
  if (place.mark !== ',' && cells.every((cell) => PLAIN.test(cell))) return new Float64Array(cells.map(Number));
  const texts = cells.map((cell, row) => {
    if (isMissing(cell)) return 'NaN';
    if (isNumber(cell)) return plainSpelling(cell);
    throw new DelimitedError(`${place.placeOf(row)}: "${cell.slice(0, 40)}" under "${place.name}" is not a number.`);
  });
  const mark = decimalMark(texts, place);
  return Float64Array.from(texts, (text) => {
    if (INFINITE.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
    return Number(mark === '.' ? text.replaceAll(',', '') : text.replaceAll('.', '').replace(',', '.'));
  });
}
