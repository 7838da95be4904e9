import { closeSync, openSync, readSync } from 'node:fs';
import { decompress, FitsError, looksLikeFits } from '../formats/index.js';
import { type FrameSummary, summariseFrame, type SummaryOptions } from '../instruments/summary.js';
import type { Reason } from '../spectro/verdict.js';
import { readWithinLimits } from './read-within-limits.js';
import { sha256 } from './output-folder.js';
import { builtInReferences } from './reference-tables.js';

export type Inspection =
  /** `bytes` are those of a compressed file, expanded, so that its recipe need not expand it again. */
  | { status: 'frame'; sha256: string; summary: FrameSummary; bytes?: Uint8Array }
  | { status: 'stray' }
  | { status: 'damaged'; reason: Reason };

export const FITS_SUFFIX = /\.(fits?|fts|fz)(\.(gz|bz2|z))?$/i;

function startsLikeFits(path: string): boolean {
  const start = new Uint8Array(2880);
  const file = openSync(path, 'r');
  try {
    return looksLikeFits(start.subarray(0, readSync(file, start)));
  } finally {
    closeSync(file);
  }
}

/** Spares expanding the whole of an archive or a log. */
export function refuseOtherContent(start: Uint8Array): void {
  if (start.length >= 80 && !looksLikeFits(start)) throw new FitsError('not-fits', 'The file is not FITS.');
}

/** Content decides what is a frame. The name only tells a broken frame from a file that was never meant as one. */
export function inspectFile(path: string, options?: SummaryOptions): Inspection {
  const meantAsFits = FITS_SUFFIX.test(path);
  try {
    if (!meantAsFits && !startsLikeFits(path)) return { status: 'stray' };
    const stored = readWithinLimits(path);
    const bytes = decompress(stored, {}, refuseOtherContent);
    const summary = summariseFrame(bytes, builtInReferences(), options);
    return { status: 'frame', sha256: sha256(stored), summary, ...(bytes !== stored && { bytes }) };
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    if (code === 'not-fits' && !meantAsFits) return { status: 'stray' };
    return { status: 'damaged', reason: { code: error instanceof FitsError ? code : 'unreadable', message } };
  }
}
