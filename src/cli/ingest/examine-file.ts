import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { bzip2Blocks, isBzip2 } from '../../formats/compression/bzip2.js';
import { decompress, isCompressed } from '../../formats/compression/decompress.js';
import { FitsScanner } from '../../formats/fits/scanner.js';
import { SIGNATURE_BYTES } from '../../formats/fits/structure.js';
import { FitsError } from '../../formats/index.js';
import { checkLimit, resolveLimits } from '../../formats/limits.js';
import { FITS_SUFFIX, refuseOtherContent } from '../../runner/inspect-file.js';

export type Examination =
  { state: 'whole' | 'doubtful'; sha256: string } | { state: 'partial' | 'stray' } | { state: 'faulty'; why: string };

/** A compressed file is whole only at the end of its stream, with its checksum right. */
function scanCompressed(bytes: Uint8Array, scanner: FitsScanner): void {
  if (!isBzip2(bytes)) return scanner.push(decompress(bytes, {}, refuseOtherContent));
  for (const block of bzip2Blocks(bytes)) scanner.push(block);
}

async function scanFile(path: string): Promise<Examination> {
  const limits = resolveLimits();
  const hash = createHash('sha256');
  const compressed: Uint8Array[] = [];
  let scanner: FitsScanner | undefined;
  let [size, expanded] = [0, false];
  for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 })) {
    if (!scanner) {
      if (chunk.length < SIGNATURE_BYTES) break;
      expanded = isCompressed(chunk);
      scanner = new FitsScanner(limits, { expanded });
    }
    checkLimit((size += chunk.length), limits.fileBytes, 'bytes');
    hash.update(chunk);
    if (expanded) compressed.push(chunk);
    else scanner.push(chunk);
  }
  if (!scanner) return { state: FITS_SUFFIX.test(path) ? 'partial' : 'stray' };
  if (expanded) scanCompressed(Buffer.concat(compressed), scanner);
  const state = scanner.wholeness;
  return state === 'partial' ? { state } : { state, sha256: hash.digest('hex') };
}

/** What the bytes of a file say about whether its writer has finished. */
export async function examineFile(path: string): Promise<Examination> {
  try {
    return await scanFile(path);
  } catch (error) {
    if (!(error instanceof FitsError)) throw error;
    if (error.code === 'truncated') return { state: 'partial' };
    if (error.code === 'not-fits' && !FITS_SUFFIX.test(path)) return { state: 'stray' };
    return { state: 'faulty', why: error.message };
  }
}
