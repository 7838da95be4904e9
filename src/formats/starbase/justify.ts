// Text here has one character for each byte, so that any encoding passes through unchanged.
import type { ChosenColumn } from './choose-columns.js';
import { unpadded } from './layout.js';
import { isNumeric } from './printf.js';

/** The widest cell of a column, and the widest parts of its numbers before and from the decimal point. */
export interface Widths {
  cell: number;
  whole: number;
  fraction: number;
}

const MULTIBYTE = /[\xc2-\xf4][\x80-\xbf]+/g;
const CHARACTER = /[\xc2-\xf4][\x80-\xbf]+|./gs;

export const lengthOf = (text: string): number => text.replace(MULTIBYTE, '.').length;
const blanks = (count: number) => ' '.repeat(Math.max(count, 0));

function pointOf(number: string): number {
  const at = number.search(/[.ed]/i);
  return at < 0 ? number.length : at;
}

export function measureCell(cell: string, widths: Widths): void {
  const text = unpadded(cell);
  if (isNumeric(text)) {
    const point = pointOf(text);
    widths.whole = Math.max(widths.whole, point);
    widths.fraction = Math.max(widths.fraction, text.length - point);
    widths.cell = Math.max(widths.cell, text.length);
  } else widths.cell = Math.max(widths.cell, lengthOf(text));
}

export interface Justifier {
  headline: string;
  dashline: string;
  cell(cell: string): string;
}

/** By default numbers go right, with their decimal points in line, and text goes left. */
export function justifier(name: string, { justification, width: asked }: ChosenColumn, widths: Widths): Justifier {
  const numbers = justification === 'd' ? widths.whole + widths.fraction : 0;
  const width = asked ?? Math.max(widths.cell, numbers, lengthOf(name));
  const place = (text: string) => {
    const spare = width - lengthOf(text);
    const before = justification === 'r' ? spare : justification === 'c' ? spare >> 1 : 0;
    return blanks(before) + text + blanks(spare - before);
  };
  return {
    headline: place(name),
    dashline: '-'.repeat(width),
    cell(cell) {
      const text = unpadded(cell);
      // A number is never cut to its width: it would be another number.
      if (!isNumeric(text))
        return place(text.length > width ? (text.match(CHARACTER) ?? []).slice(0, width).join('') : text);
      if (justification !== 'd') return place(text);
      const after = numbers > width ? 0 : widths.fraction - (text.length - pointOf(text));
      return (text + blanks(after)).padStart(width);
    },
  };
}
