import { FitsError } from './fits-error.js';

/** The most that one file may hold. */
export interface Limits {
  /** As stored, and again when decompressed. */
  fileBytes: number;
  /** Of all images together. */
  pixels: number;
  extensions: number;
  /** Of all headers together. */
  cards: number;
}

export const DEFAULT_LIMITS: Readonly<Limits> = {
  fileBytes: 2 ** 31,
  pixels: 150_000_000,
  extensions: 1000,
  cards: 100_000,
};

export function resolveLimits({ fileBytes, pixels, extensions, cards }: Partial<Limits> = {}): Limits {
  return {
    fileBytes: fileBytes ?? DEFAULT_LIMITS.fileBytes,
    pixels: pixels ?? DEFAULT_LIMITS.pixels,
    extensions: extensions ?? DEFAULT_LIMITS.extensions,
    cards: cards ?? DEFAULT_LIMITS.cards,
  };
}

export function checkLimit(count: number, limit: number, things: string): void {
  if (count > limit) throw new FitsError('limit', `The file has more ${things} than the limit of ${limit}.`);
}
