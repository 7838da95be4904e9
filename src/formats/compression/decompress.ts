import { FitsError } from '../fits-error.js';
import { FitsScanner } from '../fits/scanner.js';
import { startsAsFits } from '../fits/structure.js';
import { checkLimit, type Limits, resolveLimits } from '../limits.js';
import { bunzip2, bzip2Blocks, isBzip2 } from './bzip2.js';
import { expandsTooFar } from './chunks.js';
import { gunzip, gunzipInPieces, gunzipStart, isGzip, statedGzipLength } from './gzip.js';

/** Noise keeps a real frame from shrinking much, so few files pay for being surveyed. */
const TRUSTED_RATIO = 8;
const TRUSTED_BYTES = 16 * 2 ** 20;

export const isCompressed = (bytes: Uint8Array): boolean => isGzip(bytes) || isBzip2(bytes);

/** Expands a file without keeping it, and throws at the first byte that is past a limit. */
function survey(bytes: Uint8Array, limits: Limits): void {
  let scanner: FitsScanner | undefined;
  let total = 0;
  const look = (piece: Uint8Array) => {
    if (total === 0 && startsAsFits(piece)) scanner = new FitsScanner(limits, { expanded: true });
    if ((total += piece.length) > limits.fileBytes) throw expandsTooFar(limits.fileBytes);
    scanner?.push(piece);
  };
  if (isGzip(bytes)) gunzipInPieces(bytes, look);
  else for (const block of bzip2Blocks(bytes)) look(block);
}

/**
 * Undoes gzip or bzip2, told by content. Other bytes come back as they are.
 * `checkStart` sees the first decompressed bytes, and can throw to spare the work on the rest.
 */
export function decompress(
  bytes: Uint8Array,
  limits?: Partial<Limits>,
  checkStart?: (start: Uint8Array) => void,
): Uint8Array {
  const resolved = resolveLimits(limits);
  const { fileBytes } = resolved;
  checkLimit(bytes.length, fileBytes, 'bytes');
  if (bytes[0] === 0x1f && bytes[1] === 0x9d) {
    throw new FitsError('unsupported', 'The file is in the .Z format of Unix compress: expand it with gunzip first.');
  }
  if (!isCompressed(bytes)) return bytes;
  if (isGzip(bytes)) checkStart?.(gunzipStart(bytes));
  const expand = (most: number) => (isGzip(bytes) ? gunzip(bytes, most) : bunzip2(bytes, most, checkStart));
  const trusted = Math.max(TRUSTED_BYTES, TRUSTED_RATIO * bytes.length);
  if (fileBytes <= trusted) return expand(fileBytes);
  try {
    if (!isGzip(bytes) || statedGzipLength(bytes) <= trusted) return expand(trusted);
  } catch (error) {
    if (!(error instanceof FitsError && error.code === 'limit')) throw error;
  }
  survey(bytes, resolved);
  return expand(fileBytes);
}
