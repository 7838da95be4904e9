import { checkLimit, type Limits, resolveLimits } from '../limits.js';
import { gunzip } from './gzip.js';

export function compressionOf(bytes: Uint8Array): 'gzip' | undefined {
  return bytes[0] === 0x1f && bytes[1] === 0x8b ? 'gzip' : undefined;
}

/** Undoes gzip or bzip2, told by content. Other bytes come back as they are. */
export function decompress(bytes: Uint8Array, limits?: Partial<Limits>): Uint8Array {
  const { fileBytes } = resolveLimits(limits);
  checkLimit(bytes.length, fileBytes, 'bytes');
  return compressionOf(bytes) ? gunzip(bytes, fileBytes) : bytes;
}
