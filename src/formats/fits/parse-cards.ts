import { decodeUtf8OrLatin1 } from '../latin1.js';
import { type Card, isCommentaryKey, normaliseKey, parseNumber } from './card.js';

type Field = Pick<Card, 'value' | 'comment' | 'literal'>;
type Warn = (problem: string) => void;

const LEGAL_STRING = /^'((?:[^']|'')*)'\s*(?:\/(.*))?$/;
const STRING_WITH_STRAY_QUOTE = /^'(.*?)'\s*(?:\/(.*))?$/;
const STRING_WITH_BARE_COMMENT = /^'((?:[^']|'')*)'(.*)$/;
const UNCLOSED_STRING = /^'(.*?)(?:\s\/(.*))?$/;
const COMPLEX = /^\([^,]+,[^,]+\)$/;

function parseString(text: string, warn: Warn): Field {
  const legal = LEGAL_STRING.exec(text);
  if (!legal) warn('has badly quoted text');
  const [, value = '', comment] =
    legal ??
    STRING_WITH_STRAY_QUOTE.exec(text) ??
    STRING_WITH_BARE_COMMENT.exec(text) ??
    UNCLOSED_STRING.exec(text) ??
    [];
  return { value: value.replaceAll("''", "'").trimEnd(), comment: comment?.trim() || undefined };
}

function parseField(text: string, warn: Warn): Field {
  if (text.startsWith("'")) return parseString(text, warn);
  // The slashes of an unquoted date or path start no comment, and its first digits are not its value.
  const slash = text.search(/^\d+\/\d+\/\d|^[a-z]\w+\/\w/i) === 0 ? text.search(/\s\//) + 1 || -1 : text.indexOf('/');
  const token = (slash < 0 ? text : text.slice(0, slash)).trim();
  const comment = slash < 0 ? undefined : text.slice(slash + 1).trim() || undefined;
  if (token === '') return { comment };
  if (token === 'T' || token === 'F') return { value: token === 'T', comment };
  const value = parseNumber(token);
  if (value !== undefined) return { value, comment, literal: token };
  if (!COMPLEX.test(token)) warn(`has the unquoted value ${token}, read as text`);
  return { value: token, comment };
}

function parseCard(line: string, warnings: string[]): Card {
  const name = line.slice(0, 8).trim().toUpperCase();
  const equals = line.indexOf('=');
  const hasValue = name === 'HIERARCH' ? equals > 0 : equals > 0 && equals <= 9 && !isCommentaryKey(name);
  if (!hasValue) return { key: name, comment: line.slice(8).trimEnd(), commentary: true };
  const key = normaliseKey(line.slice(0, equals));
  return { key, ...parseField(line.slice(equals + 1).trim(), (problem) => warnings.push(`${key} ${problem}.`)) };
}

/** Headers are ASCII by the standard, but names and degree signs turn up in UTF-8 and Latin-1. */
function repairCharacters(line: string): string {
  const isBytes = !/[\u0100-\uffff]/.test(line);
  const text = isBytes ? decodeUtf8OrLatin1(Uint8Array.from(line, (each) => each.charCodeAt(0))) : line;
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, ' ');
}

/** Reads the lines of a header as leniently as is safe, joining CONTINUE cards. */
export function parseCards(lines: string[]): { cards: Card[]; warnings: string[] } {
  const cards: Card[] = [];
  const warnings: string[] = [];
  for (let i = 0; i < lines.length; i++) {
    const card = parseCard(cleanLine(lines[i], warnings), warnings);
    if (typeof card.value !== 'string' || !card.value.endsWith('&')) {
      if (card.key !== '' || card.comment) cards.push(card);
      continue;
    }
    const parts: Field[] = [card];
    while (String(parts[parts.length - 1].value).endsWith('&') && /^CONTINUE\s+'/.test(lines[i + 1] ?? '')) {
      const text = cleanLine(lines[++i], warnings).slice(8).trim();
      parts.push(parseString(text, (problem) => warnings.push(`${card.key} ${problem}.`)));
    }
    cards.push({ key: card.key, ...joinParts(parts) });
  }
  return { cards, warnings };
}

function cleanLine(line: string, warnings: string[]): string {
  if (!/[^ -~]/.test(line)) return line;
  const repaired = repairCharacters(line);
  const key = normaliseKey(repaired.split('=')[0].slice(0, repaired.startsWith('HIERARCH') ? undefined : 8));
  if (key) warnings.push(`${key} has characters that FITS does not allow.`);
  return repaired;
}

function joinParts(parts: Field[]): Field {
  const texts = parts.map(({ value }, i) => String(value).slice(0, i < parts.length - 1 ? -1 : undefined));
  const comments = parts.flatMap(({ comment }) => comment ?? []);
  return { value: texts.join('').trimEnd(), comment: comments.join(' ') || undefined };
}
