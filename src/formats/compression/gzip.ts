import { Gunzip } from 'fflate';
import { FitsError } from '../fits-error.js';
import { expandsTooFar, joinChunks, streamCutShort } from './chunks.js';
import { crc32 } from './crc32.js';

const zlib = globalThis.process?.getBuiltinModule?.('node:zlib');

/** Deflate cannot shrink data further than this. */
const MAX_RATIO = 1032;
const INPUT_STEP = 16384;
const FFLATE_UNEXPECTED_END = 0;

export const isGzip = (bytes: Uint8Array): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

const damaged = (cause: string) => new FitsError('corrupt', `The gzip data are damaged: ${cause}.`);

/** Of the last member only, and noise if the stream is cut short. */
function readTrailer(bytes: Uint8Array) {
  if (bytes.length < 8) return { crc: 0, length: 0 };
  const view = new DataView(bytes.buffer, bytes.byteOffset + bytes.length - 8, 8);
  return { crc: view.getInt32(0, true), length: view.getUint32(4, true) };
}

/** Hands over what each few kilobytes expand to, and keeps none of it. The checksum is not verified. */
export function gunzipInPieces(bytes: Uint8Array, onPiece: (piece: Uint8Array) => void): void {
  const stream = new Gunzip(onPiece);
  try {
    for (let at = 0; at < bytes.length; at += INPUT_STEP) {
      stream.push(bytes.subarray(at, at + INPUT_STEP), at + INPUT_STEP >= bytes.length);
    }
  } catch (error) {
    if (error instanceof FitsError) throw error;
    const { code, message } = error as Error & { code?: number };
    throw code === FFLATE_UNEXPECTED_END ? streamCutShort('gzip', bytes) : damaged(message);
  }
}

/** For browsers. fflate does not look at the trailer, so its checksum is verified here. */
export function gunzipPortably(bytes: Uint8Array, maxBytes: number): Uint8Array {
  const chunks: Uint8Array[] = [];
  let total = 0;
  gunzipInPieces(bytes, (chunk) => {
    if ((total += chunk.length) > maxBytes) throw expandsTooFar(maxBytes);
    chunks.push(chunk);
  });
  const output = joinChunks(chunks);
  const { crc, length } = readTrailer(bytes);
  if (length > total || crc32(output.subarray(total - length)) !== crc) throw damaged('they fail their checksum');
  return output;
}

/** The expanded size of the last member, as the file states it. */
export const statedGzipLength = (bytes: Uint8Array): number => readTrailer(bytes).length;

/** Uses Node's zlib where there is one, which is several times faster. */
export function gunzip(bytes: Uint8Array, maxBytes: number): Uint8Array {
  if (!zlib) return gunzipPortably(bytes, maxBytes);
  // One chunk that holds everything spares zlib from joining pieces.
  const { length } = readTrailer(bytes);
  const isPlausible = length > 0 && length <= Math.min(maxBytes, bytes.length * MAX_RATIO);
  const chunkSize = isPlausible ? Math.max(length + 1, 1024) : 1 << 16;
  try {
    const output = zlib.gunzipSync(bytes, { chunkSize, maxOutputLength: Math.min(Math.max(maxBytes, 1), 2 ** 32) });
    return new Uint8Array(output.buffer, output.byteOffset, output.length);
  } catch (error) {
    const { code, message } = error as Error & { code?: string };
    if (code === 'ERR_BUFFER_TOO_LARGE') throw expandsTooFar(maxBytes);
    throw code === 'Z_BUF_ERROR' ? streamCutShort('gzip', bytes) : damaged(message);
  }
}

/** What the first few kilobytes expand to: nothing if they are damaged, or without Node's zlib. */
export function gunzipStart(bytes: Uint8Array): Uint8Array {
  try {
    return (
      zlib?.gunzipSync(bytes.subarray(0, INPUT_STEP), { finishFlush: zlib.constants.Z_SYNC_FLUSH }) ?? new Uint8Array()
    );
  } catch {
    return new Uint8Array();
  }
}
