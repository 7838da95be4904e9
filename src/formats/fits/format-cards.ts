import { type Card, CARD_BYTES, isCommentaryKey } from './card.js';

const STANDARD_KEY = /^[A-Z0-9_-]{1,8}$/;
const LEGAL_NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)([ED][+-]?\d+)?$/;
const VALUE_COLUMNS = 20;
const COMMENTARY_COLUMNS = 72;
const CONTINUE = 'CONTINUE  ';
const SPELLINGS: Record<string, string> = {
  '°': 'deg',
  μ: 'u',
  '±': '+/-',
  '–': '-',
  '—': '-',
  '−': '-',
  '’': "'",
  ß: 'ss',
  ø: 'o',
  Ø: 'O',
};

/** Printable ASCII: accents are dropped, and what has no plain spelling is written as `\uXXXX`. */
export function toAscii(text: string): string {
  if (!/[^ -~]/.test(text)) return text;
  return text
    .normalize('NFKD')
    .replace(/(?<=[A-Za-z])\p{M}+/gu, '')
    .replace(/\p{Cc}/gu, ' ')
    .replace(/[^ -~]/g, (each) => SPELLINGS[each] ?? `\\u${each.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export const legalKey = (key: string): string =>
  toAscii(key)
    .toUpperCase()
    .replace(/[^A-Z0-9_. -]/g, '_');

/** The shortest digits that read back as the same number. */
function formatNumber(value: number, literal?: string): string {
  if (literal && LEGAL_NUMBER.test(literal) && literal.length <= VALUE_COLUMNS) return literal;
  if (Number.isSafeInteger(value)) return String(value);
  const text = Number.isInteger(value) ? value.toExponential() : String(value);
  return text.replace(/^(-?\d)e/, '$1.0e').toUpperCase();
}

/** Ends in a hash of the whole key, so that keys cut to the same start stay apart. */
function shortenKey(key: string, length: number): string {
  const hash = [...key].reduce((sum, each) => (Math.imul(sum, 31) + each.charCodeAt(0)) >>> 0, 0);
  return `${key.slice(0, length - 8)}_${hash.toString(36).toUpperCase().padStart(7, '0')}`;
}

/** All that precedes the value, leaving it at least `room` columns. */
function formatKey(key: string, room: number): string {
  if (STANDARD_KEY.test(key)) return `${key.padEnd(8)}= `;
  const fitting = [`HIERARCH ${key} = `, `HIERARCH ${key}=`].find((start) => start.length + room <= CARD_BYTES);
  return fitting ?? `HIERARCH ${shortenKey(key, CARD_BYTES - room - 'HIERARCH  = '.length)} = `;
}

function withComment(line: string, comment = ''): string {
  const aligned = line.padEnd(10 + VALUE_COLUMNS);
  if (comment === '' || line.length + 4 > CARD_BYTES) return line;
  return `${aligned.length + 3 + comment.length <= CARD_BYTES ? aligned : line} / ${comment}`.slice(0, CARD_BYTES);
}

function formatString(key: string, value: string, comment?: string): string[] {
  const text = toAscii(value).trimEnd();
  const escaped = text.replaceAll("'", "''");
  let start = formatKey(key, Math.min(escaped.length + 2, 5));
  const lines: string[] = [];
  if (start.length + escaped.length + 2 <= CARD_BYTES) {
    return [withComment(`${start}'${escaped === '' || start.length > 10 ? escaped : escaped.padEnd(8)}'`, comment)];
  }
  let part = '';
  for (const character of text) {
    const piece = character === "'" ? "''" : character;
    if (start.length + part.length + piece.length + 3 > CARD_BYTES) {
      lines.push(`${start}'${part}&'`);
      [start, part] = [CONTINUE, ''];
    }
    part += piece;
  }
  // A final & would be taken for the mark of a continuation.
  if (part.endsWith('&')) return [...lines, `${start}'${part}&'`, withComment(`${CONTINUE}''`, comment)];
  return [...lines, withComment(`${start}'${part}'`, comment)];
}

function formatCommentary(key: string, text: string): string[] {
  const start = (isCommentaryKey(key) ? key : 'COMMENT').padEnd(8);
  return (isCommentaryKey(key) ? text : `${key} ${text}`)
    .split('\n')
    .flatMap((line) => toAscii(line).match(new RegExp(`.{1,${COMMENTARY_COLUMNS}}`, 'g')) ?? [''])
    .map((line) => start + line);
}

/** The legal lines, unpadded, that hold a card: more than one for long text. */
export function formatCard({ key, value, comment, commentary, literal }: Card): string[] {
  if (commentary) return formatCommentary(key, comment ?? '');
  const note = comment && toAscii(comment);
  if (typeof value === 'string') return formatString(legalKey(key), value, note);
  const text = typeof value === 'number' ? formatNumber(value, literal) : value === undefined ? '' : value ? 'T' : 'F';
  const start = formatKey(legalKey(key), text.length);
  return [withComment(start + (start.length === 10 ? text.padStart(VALUE_COLUMNS) : text), note)];
}
