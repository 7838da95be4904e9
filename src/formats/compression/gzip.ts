import { Gunzip } from 'fflate';
import { FitsError } from '../fits-error.js';

const zlib = globalThis.process?.getBuiltinModule?.('node:zlib');

/** Deflate cannot shrink data further than this. */
const MAX_RATIO = 1032;
const INPUT_STEP = 16384;

const tooLarge = (maxBytes: number) =>
  new FitsError('limit', `The gzip data expand past the limit of ${maxBytes} bytes.`);

const cutShort = (bytes: Uint8Array) =>
  new FitsError('truncated', `The file is cut short: its gzip stream breaks off after ${bytes.length} bytes.`);

const damaged = (error: unknown) => new FitsError('corrupt', `The gzip data are damaged: ${(error as Error).message}.`);

/** The length in the trailer: of the last member only, and noise if the stream is cut short. */
function statedLength(bytes: Uint8Array): number {
  return bytes.length < 4 ? 0 : new DataView(bytes.buffer, bytes.byteOffset).getUint32(bytes.length - 4, true);
}

export function gunzipPortably(bytes: Uint8Array, maxBytes: number): Uint8Array {
  const chunks: Uint8Array[] = [];
  let length = 0;
  const stream = new Gunzip((chunk) => {
    length += chunk.length;
    if (length > maxBytes) throw tooLarge(maxBytes);
    chunks.push(chunk);
  });
  try {
    for (let at = 0; at < bytes.length; at += INPUT_STEP) {
      stream.push(bytes.subarray(at, at + INPUT_STEP), at + INPUT_STEP >= bytes.length);
    }
  } catch (error) {
    if (error instanceof FitsError) throw error;
    throw (error as { code?: number }).code === 0 ? cutShort(bytes) : damaged(error);
  }
  const output = new Uint8Array(length);
  chunks.reduce((at, chunk) => (output.set(chunk, at), at + chunk.length), 0);
  return output;
}

/** Uses Node's zlib where there is one, which is several times faster. */
export function gunzip(bytes: Uint8Array, maxBytes: number): Uint8Array {
  if (!zlib) return gunzipPortably(bytes, maxBytes);
  // One chunk that holds everything spares zlib from joining pieces.
  const stated = statedLength(bytes);
  const chunkSize = stated <= Math.min(maxBytes, bytes.length * MAX_RATIO) ? Math.max(stated + 1, 16384) : 1 << 20;
  try {
    const output = zlib.gunzipSync(bytes, { chunkSize, maxOutputLength: Math.min(Math.max(maxBytes, 1), 2 ** 32) });
    return new Uint8Array(output.buffer, output.byteOffset, output.length);
  } catch (error) {
    const { code } = error as { code?: string };
    if (code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(maxBytes);
    throw code === 'Z_BUF_ERROR' ? cutShort(bytes) : damaged(error);
  }
}
