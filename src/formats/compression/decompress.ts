import { FitsError } from '../fits-error.js';
import { checkLimit, type Limits, resolveLimits } from '../limits.js';
import { bunzip2, isBzip2 } from './bzip2.js';
import { gunzip, gunzipStart, isGzip } from './gzip.js';

export const isCompressed = (bytes: Uint8Array): boolean => isGzip(bytes) || isBzip2(bytes);

/**
 * Undoes gzip or bzip2, told by content. Other bytes come back as they are.
 * `checkStart` sees the first decompressed bytes, and can throw to spare the work on the rest.
 */
export function decompress(
  bytes: Uint8Array,
  limits?: Partial<Limits>,
  checkStart?: (start: Uint8Array) => void,
): Uint8Array {
  const { fileBytes } = resolveLimits(limits);
  checkLimit(bytes.length, fileBytes, 'bytes');
  if (bytes[0] === 0x1f && bytes[1] === 0x9d) {
    throw new FitsError('unsupported', 'The file is in the .Z format of Unix compress: expand it with gunzip first.');
  }
  if (isBzip2(bytes)) return bunzip2(bytes, fileBytes, checkStart);
  if (!isGzip(bytes)) return bytes;
  checkStart?.(gunzipStart(bytes));
  return gunzip(bytes, fileBytes);
}
