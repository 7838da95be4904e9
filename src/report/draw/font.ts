// A stroke font, so that labels need no file and are the same on every machine.
import { WHITE } from './palette.js';

/**
 * Strokes, between spaces, as runs of points. A point is a digit for x and a hexadecimal digit for y: capitals stand
 * from 0 down to 8, small letters from 2, and tails reach b.
 */
// prettier-ignore
const STROKES: Record<string, string> = {
  A: '083068 1555', B: '08004051534404 4455574808', C: '5140200206284857', D: '00305256380800', E: '50000858 0444',
  F: '500008 0444', G: '51402002062848575434', H: '0008 5058 0454', I: '0020 1018 0828', J: '4047381807',
  K: '0008 501458 0414', L: '000858', M: '0800356068', N: '08005850', O: '10405157481807 0110 0107',
  P: '08004051534404', Q: '104051574818070110 3659', R: '08004051534404 3458', S: '51401001031444555748 481807',
  T: '0060 3038', U: '000718485750', V: '003860', W: '0028436880', X: '0058 5008', Y: '003460 3438', Z: '00500858',
  a: '12324348 451506071828 2847', b: '0008 03123243473808', c: '4212030718 1848', d: '4048 42120307 071848',
  e: '054543321203071848', f: '30201118 0232', g: '424a3b1b 421203071848', h: '0008 0312324348', i: '0000 0208',
  j: '1010 121a0b', k: '0008 421548 0515', l: '0008', m: '0802 0312223338 3342526368', n: '0802 0312324348',
  o: '123243473818070312', p: '020b 023243473808', q: '424b 421203071848', r: '0208 042232', s: '4212030415354647 473808',
  t: '10172838 0232', u: '02071838 3847 4248', v: '022842', w: '0218335862', x: '0248 4208', y: '0228 42281b0b', z: '02420848',
  0: '103041473818070110', 1: '012028 0848', 2: '011030414307 070848', 3: '01103041433414 344547381807', 4: '38300646',
  5: '40000333444738 381807', 6: '30100107183847453404', 7: '004018', 8: '14030110304143341405071838474534',
  9: '18384741301001031444', '.': '0808', ',': '18190a', ':': '0303 0808', '-': '0535', '+': '0545 2327', _: '0a5a',
  '/': '0930', '(': '20020729', ')': '00222709', '=': '0444 0646', '%': '0860 0010110100 5767685857', "'": '0002',
  '?': '01103041422425 2828', '*': '2125 0244 0442', ' ': '',
};
const ROWS = 12;
const SPACING = 3;

export interface Glyph {
  width: number;
  /** Greys, in rows of `width`. */
  pixels: Uint8Array;
}

function drawSegment({ width, pixels }: Glyph, [x0, y0]: number[], [x1, y1]: number[]): void {
  const [dx, dy] = [x1 - x0, y1 - y0];
  for (let y = Math.min(y0, y1); y <= Math.max(y0, y1); y++) {
    for (let x = Math.min(x0, x1); x <= Math.max(x0, x1); x++) {
      const distance = Math.abs((x - x0) * dy - (y - y0) * dx) / (Math.sqrt(dx * dx + dy * dy) || 1);
      pixels[y * width + x] = Math.min(pixels[y * width + x], 8 + WHITE * distance * Math.sqrt(distance));
    }
  }
}

const glyphs = new Map<string, Glyph>();

/** A character that the font lacks is a question mark. */
export function glyphOf(character: string): Glyph {
  const known = glyphs.get(character);
  if (known) return known;
  if (!(character in STROKES)) return glyphOf('?');
  const strokes = STROKES[character]
    .split(' ')
    .map((stroke) => (stroke.match(/../g) ?? []).map((point) => [Number(point[0]), parseInt(point[1], 16)]));
  const width = Math.max(character === ' ' ? 1 : 0, ...strokes.flat().map(([x]) => x)) + SPACING;
  const glyph = { width, pixels: new Uint8Array(width * ROWS).fill(WHITE) };
  for (const points of strokes) for (let k = 1; k < points.length; k++) drawSegment(glyph, points[k - 1], points[k]);
  glyphs.set(character, glyph);
  return glyph;
}
