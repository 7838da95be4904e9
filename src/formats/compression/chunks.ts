import { FitsError } from '../fits-error.js';

export const expandsTooFar = (maxBytes: number): FitsError =>
  new FitsError('limit', `The compressed data expand past the limit of ${maxBytes} bytes.`);

export const streamCutShort = (format: string, { length }: Uint8Array): FitsError =>
  new FitsError('truncated', `The file is cut short: expected more ${format} data after its ${length} bytes.`);

export function joinChunks(chunks: Uint8Array[]): Uint8Array {
  if (chunks.length === 1) return chunks[0];
  const joined = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    joined.set(chunk, at);
    at += chunk.length;
  }
  return joined;
}
