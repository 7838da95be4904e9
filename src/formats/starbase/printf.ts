import { unpadded } from './layout.js';

export const PRINTF = /%([-+ 0#]*)(\d{0,4})(?:\.(\d{0,2}))?l{0,2}([diuoxXeEfFgGs@])/;
export const MOST_DECIMALS = 40;

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?$/i;
const SEXAGESIMAL = /^([+-]?)(\d+):(\d+\.?\d*)(?::(\d+\.?\d*))?$/;

export const isNumeric = (text: string): boolean => DECIMAL.test(text) || SEXAGESIMAL.test(text);

function numberOf(text: string): number {
  if (DECIMAL.test(text)) return Number(text.replace(/d/i, 'e'));
  const [, sign, whole, minutes, seconds = 0] = SEXAGESIMAL.exec(text) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(whole) + Number(minutes) / 60 + Number(seconds) / 3600);
}

/** JavaScript rounds an exact half up, and C to the even digit. `longer` ends in that half. */
function halfToEven(longer: string, roundedUp: string): string {
  const cut = longer.replace(/\.?5(?=e|$)/, '');
  return /^[^e]*[02468](e|$)/.test(cut) ? cut : roundedUp;
}

function fixed(size: number, decimals: number): string {
  if (size >= 1e21) return `${BigInt(size)}${(0).toFixed(decimals).slice(1)}`;
  const text = size.toFixed(decimals);
  return (size * 2 ** (decimals + 1)) % 2 === 1 ? halfToEven(size.toFixed(decimals + 1), text) : text;
}

function exponential(size: number, decimals: number): string {
  const [text, longer] = [size.toExponential(decimals), size.toExponential(decimals + 1)];
  const isHalf = longer.includes('5e') && size.toExponential(100).replace(/0*e/, 'e') === longer;
  return (isHalf ? halfToEven(longer, text) : text).replace(/(e[+-])(\d)$/, '$10$2');
}

/** C's `%g` of a number that is not negative. */
export function general(size: number, precision: number, keepsZeros: boolean): string {
  const digits = Math.max(precision, 1);
  const scientific = exponential(size, digits - 1);
  const exponent = Number(scientific.slice(scientific.indexOf('e') + 1));
  const text = exponent < -4 || exponent >= digits ? scientific : fixed(size, digits - 1 - exponent);
  return keepsZeros || !text.includes('.') ? text : text.replace(/\.?0*(?=e)|(?<!e.*)\.?0*$/, '');
}

/** The whole units, and the `:MM:SS.s` after them. Seconds that round to 60 are carried. */
function sexagesimal(size: number, decimals: number): [string, string] {
  const [total, fraction] = fixed(size * 3600, decimals).split('.');
  const seconds = BigInt(total);
  const field = (count: bigint) => `:${String(count % 60n).padStart(2, '0')}`;
  return [String(seconds / 3600n), field(seconds / 60n) + field(seconds) + (fraction ? `.${fraction}` : '')];
}

/** Rewrites a cell as C's printf would, or with `@` as sexagesimal. A cell that is no number stays as it is. */
export function cellFormatter(format: string): (cell: string) => string {
  const [, flags, widthText, precisionText, conversion] = PRINTF.exec(format) ?? [];
  const width = Number(widthText);
  const precision = precisionText === undefined ? undefined : Number(precisionText);
  const [isLeft, isAlternate] = [flags.includes('-'), flags.includes('#')];
  const pad = (text: string) => (isLeft ? text.padEnd(width) : text.padStart(width));
  if (conversion === 's') return (cell) => pad(unpadded(cell).slice(0, precision));

  const kind = conversion.toLowerCase();
  const radix = { d: 10, i: 10, u: 10, o: 8, x: 16 }[kind];
  const plus = flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '';
  const fillsZeros = flags.includes('0') && !isLeft && !(radix && precision !== undefined);
  const signed = (isNegative: boolean, digits: string) => {
    const sign = isNegative ? '-' : plus;
    return sign + (fillsZeros ? digits.padStart(width - sign.length, '0') : digits);
  };
  const cased = (text: string) => (kind === conversion ? text : text.toUpperCase());
  return (cell) => {
    const text = unpadded(cell);
    const value = numberOf(text);
    if (!Number.isFinite(value * (kind === '@' ? 3600 : 1))) return cell;
    const [size, isNegative] = [Math.abs(value), value < 0 || Object.is(value, -0)];
    if (radix) {
      // Catalog numbers have more digits than a float.
      const whole = /^[+-]?\d+$/.test(text) ? BigInt(text.replace(/^[+-]/, '')) : BigInt(Math.trunc(size));
      const prefix = isAlternate && whole > 0n ? ({ o: '0', x: '0x' }[kind] ?? '') : '';
      return pad(cased(signed(isNegative && whole > 0n, prefix + whole.toString(radix).padStart(precision ?? 1, '0'))));
    }
    if (kind === '@') {
      // As in starbase, the width is that of the first field.
      const [units, rest] = sexagesimal(size, precision ?? 3);
      const first = signed(isNegative, units);
      return isLeft ? (first + rest).padEnd(width + rest.length) : pad(first) + rest;
    }
    const digits = (kind === 'f' ? fixed : kind === 'e' ? exponential : general)(size, precision ?? 6, isAlternate);
    return pad(cased(signed(isNegative, isAlternate && !digits.includes('.') ? digits.replace(/e|$/, '.$&') : digits)));
  };
}
