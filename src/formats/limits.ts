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

/** The limits that an operator can set. `most` is what one buffer, or the memory of a process, can bear. */
export const LIMIT_SETTINGS = {
  'file-mib': { variable: 'SLITWORKS_MAX_FILE_MIB', standard: DEFAULT_LIMITS.fileBytes / 2 ** 20, most: 2048 },
  pixels: { variable: 'SLITWORKS_MAX_PIXELS', standard: DEFAULT_LIMITS.pixels, most: 2 ** 30 },
  extensions: { variable: 'SLITWORKS_MAX_EXTENSIONS', standard: DEFAULT_LIMITS.extensions, most: 100_000 },
  cards: { variable: 'SLITWORKS_MAX_CARDS', standard: DEFAULT_LIMITS.cards, most: 10_000_000 },
  frames: { variable: 'SLITWORKS_MAX_FRAMES', standard: 5_000, most: 30_000 },
} as const;

export type LimitName = keyof typeof LIMIT_SETTINGS;

/** Settings travel in the environment, because that reaches every thread and child process that reads a file. */
export function limitSetting(name: LimitName): number {
  const { variable, standard, most } = LIMIT_SETTINGS[name];
  const text = globalThis.process?.env[variable];
  if (!text) return standard;
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= most) return Number(text);
  throw new RangeError(`The limit ${name} (${variable}) must be a whole number from 1 to ${most}, not "${text}".`);
}

export function resolveLimits({ fileBytes, pixels, extensions, cards }: Partial<Limits> = {}): Limits {
  return {
    fileBytes: fileBytes ?? limitSetting('file-mib') * 2 ** 20,
    pixels: pixels ?? limitSetting('pixels'),
    extensions: extensions ?? limitSetting('extensions'),
    cards: cards ?? limitSetting('cards'),
  };
}

export function checkLimit(count: number, limit: number, things: string): void {
  if (count > limit) throw new FitsError('limit', `The file has more ${things} than the limit of ${limit}.`);
}
