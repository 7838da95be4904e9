import { Gunzip } from 'fflate';
import { bzip2Blocks, isBzip2 } from '../compression/bzip2.js';
import { gunzip, gunzipStart, isGzip, statedGzipLength } from '../compression/gzip.js';
import { FitsError } from '../fits-error.js';
import { checkLimit, type Limits } from '../limits.js';
import { type ByteStream, streamOfChunks } from './byte-stream.js';

/** Up to this size a file is expanded at once by zlib, which is faster. Beyond it, memory stays flat. */
const AT_ONCE_BYTES = 2 ** 26;
const STEP_BYTES = 2 ** 14;

function* gunzipSteps(stream: ByteStream): Iterable<Uint8Array> {
  const pieces: Uint8Array[] = [];
  const inflater = new Gunzip((piece) => pieces.push(piece));
  for (let last = false; !last; yield* pieces.splice(0)) {
    const step = stream.read(STEP_BYTES);
    last = stream.peek(1).length === 0;
    try {
      inflater.push(step, last);
    } catch (error) {
      yield* pieces;
      throw new FitsError('corrupt', `The gzip data are damaged or cut short: ${(error as Error).message}.`);
    }
  }
}

function* gunzipChunks(stream: ByteStream): Iterable<Uint8Array> {
  const bytes = stream.peek(AT_ONCE_BYTES);
  if (bytes.length === AT_ONCE_BYTES || statedGzipLength(bytes) > AT_ONCE_BYTES) return yield* gunzipSteps(stream);
  // The start is enough to tell what a file is, which is all that is asked of one outside the chosen numbers.
  const start = gunzipStart(bytes);
  yield start;
  try {
    yield gunzip(bytes, AT_ONCE_BYTES).subarray(start.length);
  } catch (error) {
    // What comes before the damage can still be listed.
    let toDrop = start.length;
    for (const piece of gunzipSteps(stream)) {
      yield piece.subarray(toDrop);
      toDrop = Math.max(0, toDrop - piece.length);
    }
    if ((error as FitsError).code !== 'limit') throw error;
  }
}

/** All that is left of a stream, if the limit on a file's size allows it. */
export function readRest(stream: ByteStream, { fileBytes }: Limits): Uint8Array {
  const bytes = stream.read(fileBytes);
  checkLimit(bytes.length + stream.skip(1), fileBytes, 'bytes');
  return bytes;
}

function* bunzip2Chunks(stream: ByteStream, limits: Limits): Iterable<Uint8Array> {
  yield* bzip2Blocks(readRest(stream, limits));
}

/** Undoes gzip or bzip2, told by content, as far as the result is read. */
export function expand(stream: ByteStream, limits: Limits): ByteStream {
  const start = stream.peek(4);
  if (isGzip(start)) return streamOfChunks(gunzipChunks(stream));
  return isBzip2(start) ? streamOfChunks(bunzip2Chunks(stream, limits)) : stream;
}
