import { general } from '../starbase/printf.js';
import { excerpt, TableError } from '../text-tables/build-column.js';
import type { Element, ElementKind } from '../text-tables/cells.js';

export interface DisplayFormat {
  /** In upper case. */
  letter: string;
  /** Written in lower case, which asks for a plus sign, or for the names of month and day. */
  isLower: boolean;
  width: number;
  digits?: number;
}

const FORMAT = /^(EN|ES|[ABDEFGILORSTXZ])([1-9]\d{0,3})(?:\.(\d\d?))?(?:E\d)?$/i;
const RADIXES: Record<string, number> = { B: 2, O: 8, X: 16, Z: 16 };
export const JD_1970 = 2440587.5;

export function parseDisplayFormat(text: string): DisplayFormat | undefined {
  const [, letter, width, digits] = FORMAT.exec(text.trim()) ?? [];
  if (!letter) return undefined;
  const upper = letter.toUpperCase();
  return {
    letter: upper,
    isLower: letter !== upper,
    width: Number(width),
    digits: digits ? Number(digits) : undefined,
  };
}

/** A format as MIDAS spells it, checked against the type. FITS calls hexadecimal Z, and zero-filled `I6.6`. */
export function columnFormatOf(midas: string, kind: ElementKind): string {
  const format = parseDisplayFormat(midas);
  if (!format) throw new TableError(`${excerpt(midas)} is not a format such as A12, I6, F8.3, E12.6, R11.6 or T19.6.`);
  const { letter, isLower, width, digits } = format;
  const isInteger = kind.includes('int');
  if ((letter === 'A') !== (kind === 'string') || letter === 'L' || ('BOX'.includes(letter) && !isInteger))
    throw new TableError(`The format ${midas} does not suit a column of ${kind}.`);
  if (letter === 'X') return `Z${width}`;
  if (letter === 'Z' && isInteger && !isLower) return `I${width}.${width}`;
  if ('AO'.includes(letter)) return letter + width;
  return digits === undefined && 'DEFG'.includes(letter) ? `${midas}.${letter === 'F' ? 0 : 6}` : midas;
}

const withExponent = (text: string) => text.replace(/e([+-])(\d)$/, 'e$10$2');
const zeroFilled = (sign: string, body: string, width: number) => sign + body.padStart(width - sign.length, '0');

/** `digits` counts all that follow the degrees: 2 gives minutes, 4 seconds, and 6 hundredths of a second. */
function sexagesimal(size: number, digits: number): string {
  const levels = Math.min(digits >> 1, 2);
  const decimals = Math.min(digits - 2 * levels, 10);
  // One rounding, of the last digit, so that 59.999 s carries into the minutes.
  const ticks = Math.round(size * 60 ** levels * 10 ** decimals);
  const fraction = decimals > 0 ? `.${String(ticks % 10 ** decimals).padStart(decimals, '0')}` : '';
  let whole = Math.floor(ticks / 10 ** decimals);
  let parts = '';
  for (let level = 0; level < levels; level++, whole = Math.floor(whole / 60))
    parts = ` ${String(whole % 60).padStart(2, '0')}${parts}`;
  return whole + parts + fraction;
}

/** `digits` of 2, 4 and 6 add the hour, minute and second. Undefined beyond the reach of the calendar. */
function dateAndTime(seconds: number, { isLower, width, digits = 0 }: DisplayFormat): string | undefined {
  const date = new Date(Math.round(seconds) * 1000);
  if (Number.isNaN(date.getTime())) return undefined;
  const [weekday, day, month, year, time] = date.toUTCString().split(/,? /);
  const clock = `:${time}`.slice(0, 3 * (digits >> 1));
  if (!isLower) return `${year}-${String(date.getUTCMonth() + 1).padStart(2, '0')}-${day}${clock}`;
  const text = `${day}-${month}-${year}${clock}`;
  return width >= text.length + 4 ? `${weekday}:${text}` : text;
}

function numberText(value: number | bigint, format: DisplayFormat, kind: ElementKind): string {
  const { letter, isLower, width, digits } = format;
  const isInteger = kind.includes('int');
  const sign = value < 0 ? '-' : isLower ? '+' : '';
  const size = Math.abs(Number(value));
  const whole = () =>
    BigInt(isInteger ? value : Math.round(size))
      .toString()
      .replace('-', '');
  const significant = Math.max(digits ?? 6, 1);
  if (letter === 'Z' && (isLower || !isInteger))
    return zeroFilled(sign, isInteger ? whole() : size.toFixed(digits ?? 0), width);
  if (letter in RADIXES && isInteger) {
    const bits = BigInt.asUintN(Number(kind.replace(/\D+/, '')), BigInt(value));
    return zeroFilled('', bits.toString(RADIXES[letter]).toUpperCase(), digits ?? 0);
  }
  switch (letter) {
    case 'I':
      return zeroFilled(sign, whole(), Math.min((digits ?? 0) + sign.length, width));
    case 'F':
      return sign + size.toFixed(digits ?? 0);
    case 'E':
    case 'D':
      return sign + withExponent(size.toExponential(significant - 1));
    case 'ES':
    case 'EN':
      return sign + withExponent(size.toExponential(significant));
    case 'G':
      return sign + general(size, Math.min(significant, 90), false).toUpperCase();
    case 'R':
    case 'S':
      return zeroFilled(sign, sexagesimal(letter === 'R' ? size / 15 : size, digits ?? 0), width);
    case 'T':
      return dateAndTime(isInteger ? Number(value) : (Number(value) - JD_1970) * 86400, format) ?? String(value);
    default:
      return String(value);
  }
}

/** One element as MIDAS shows it, padded to the format's width but never cut to it. A null is `*`. */
export function displayElement(element: Element, format: DisplayFormat | undefined, kind: ElementKind): string {
  const width = format?.width ?? 0;
  if (typeof element === 'string') return element.padEnd(width);
  if (element === undefined || Number.isNaN(element)) return '*'.padStart(width);
  if (typeof element === 'boolean') return (element ? 'T' : 'F').padStart(width);
  return (format && Number.isFinite(Number(element)) ? numberText(element, format, kind) : `${element}`).padStart(
    width,
  );
}

/** A value in a column's display format: `displayValue(187.70593, 'R11.6')` is `12 30 49.42`. */
export function displayValue(value: Element, format: string, kind: ElementKind = 'float64'): string {
  const parsed = parseDisplayFormat(format);
  if (!parsed) throw new TableError(`${excerpt(format)} is not a display format.`);
  return displayElement(value, parsed, kind);
}
