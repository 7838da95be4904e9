import { elementParser, excerpt, isFloat, TableError } from '../text-tables/build-column.js';
import type { Element } from '../text-tables/cells.js';
import type { ColumnPlan } from './column-definition.js';
import { JD_1970, parseDisplayFormat } from './display-format.js';

const NULL = /^(\**|null|nan|indef)$/i;
const SEXAGESIMAL = /^([+-]?)(\d+)[: ]+([0-5]?\d(?:\.\d*)?)(?:[: ]+([0-5]?\d(?:\.\d*)?))?$/;
const DATE = /^(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[T: ](\d\d?)(?::([0-5]\d)(?::([0-5]\d(?:\.\d*)?))?)?)?Z?$/;

export const isNullText = (text: string): boolean => NULL.test(text);

/** Word processors' minus signs, decimal commas, and Fortran's exponent without a letter. */
export function plainNumber(text: string): string {
  const plain = text.replaceAll('\u2212', '-');
  return plain.replace(/^([+-]?\d*),(\d+([de].*)?)$/i, '$1.$2').replace(/^([+-]?\d*\.\d*)([+-]\d{2,3})$/, '$1e$2');
}

function sexagesimalValue(text: string): number | undefined {
  const [, sign, whole, minutes, seconds = '0'] = SEXAGESIMAL.exec(text) ?? [];
  return whole ? (sign === '-' ? -1 : 1) * (Number(whole) + Number(minutes) / 60 + Number(seconds) / 3600) : undefined;
}

function secondsSince1970(text: string): number | undefined {
  const parts = DATE.exec(text)?.slice(1);
  if (!parts) return undefined;
  const [year, month, day, hour, minute, second] = parts.map((part) => Number(part ?? 0));
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  if (date.getUTCMonth() !== month - 1 || hour > 23) throw new TableError(`${excerpt(text)} is not a date.`);
  return date.getTime() / 1000 + hour * 3600 + minute * 60 + second;
}

/** Under the format R, MIDAS takes a plain number for hours. The unit, or a number above 24, can say otherwise. */
function holdsDegrees({ unit = '' }: ColumnPlan, texts: readonly string[]): boolean {
  return /^deg/i.test(unit) || texts.some((text) => Math.abs(Number(plainNumber(text))) > 24);
}

/** Reads a field as its format shows it: hours, sexagesimal, a date, hexadecimal or octal. */
export function fieldParser(field: ColumnPlan, texts: readonly string[]): (text: string) => Element {
  const { kind } = field;
  if (kind === 'string') return (text) => text;
  const element = elementParser(kind);
  const { letter, isLower } = parseDisplayFormat(field.format ?? '') ?? {};
  const plainScale = letter === 'R' && isFloat(kind) && !holdsDegrees(field, texts) ? 15 : 1;
  const hasDecimalCommas =
    texts.some((text) => text.includes(',') && !/^[+-]?[1-9]\d{0,2},\d{3}$/.test(text)) &&
    !texts.some((text) => text.includes('.'));
  return (raw) => {
    if (isNullText(raw)) return undefined;
    if (raw.includes(',') && !hasDecimalCommas)
      throw new TableError(`The comma in ${excerpt(raw)} is ambiguous. Write numbers as 1234.5, or name it in FS.`);
    const seconds = letter === 'T' ? secondsSince1970(raw) : undefined;
    if (seconds !== undefined) return isFloat(kind) ? seconds / 86400 + JD_1970 : element(String(Math.round(seconds)));
    const text = plainNumber(raw);
    if (!isFloat(kind)) {
      if (letter === 'Z' && !isLower) return element(/^[\da-f]+$/i.test(raw) ? `0x${raw}` : raw);
      if (letter !== 'O') return element(text.replace(/(?<=\d)\.0*$/, ''));
      if (/^[0-7]{1,22}$/.test(raw)) return element(String(BigInt(`0o${raw}`)));
      throw new TableError(`${excerpt(raw)} is not an octal number.`);
    }
    const angle = letter === 'R' || letter === 'S' || text.includes(':') ? sexagesimalValue(text) : undefined;
    return angle === undefined ? (element(text) as number) * plainScale : angle * (letter === 'R' ? 15 : 1);
  };
}
