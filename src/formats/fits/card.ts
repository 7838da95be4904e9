export type CardValue = string | number | boolean;

/** A keyword with its value, or a line of commentary, whose text is its `comment`. */
export interface Card {
  readonly key: string;
  readonly value?: CardValue;
  readonly comment?: string;
  readonly commentary?: boolean;
  /** A number's digits as read, which keeps 64-bit integers exact and `2000.0` a float. */
  readonly literal?: string;
}

export const CARD_BYTES = 80;
export const BLOCK_BYTES = 2880;

export const padToBlock = (bytes: number): number => Math.ceil(bytes / BLOCK_BYTES) * BLOCK_BYTES;

export const isCommentaryKey = (key: string): boolean => key === 'COMMENT' || key === 'HISTORY' || key === '';

/** Upper case and single blanks, without the word HIERARCH. */
export function normaliseKey(key: string): string {
  return key
    .trim()
    .toUpperCase()
    .replace(/\s+/g, ' ')
    .replace(/^HIERARCH /, '');
}

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)([ED][+-]?\d+)?$/i;

/** A finite number in Fortran's notation, such as `3.0D2`. */
export function parseNumber(text: string): number | undefined {
  const trimmed = text.trim();
  const value = NUMBER.test(trimmed) ? Number(trimmed.replace(/d/i, 'e')) : NaN;
  return Number.isFinite(value) ? value : undefined;
}
