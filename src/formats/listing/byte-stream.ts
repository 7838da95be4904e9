import { joinChunks } from '../compression/chunks.js';

/** Bytes that can be read at any place, such as an open file. A read past the end gives what there is. */
export interface ByteSource {
  size: number;
  read(offset: number, length: number): Uint8Array;
}

/** Bytes that pass once. Each call gives less than was asked only at the end. */
export interface ByteStream {
  /** Looks ahead without moving. Damage is left for `read` and `skip` to throw. */
  peek(length: number): Uint8Array;
  read(length: number): Uint8Array;
  skip(length: number): number;
}

export const sourceOf = (bytes: Uint8Array): ByteSource => ({
  size: bytes.length,
  read: (offset, length) => bytes.subarray(offset, offset + length),
});

/** What is skipped is never read. */
export function streamOfSource(source: ByteSource): ByteStream {
  let position = 0;
  const peek = (length: number) => source.read(position, Math.min(length, source.size - position));
  const skip = (length: number) => {
    const count = Math.min(length, source.size - position);
    position += count;
    return count;
  };
  return {
    peek,
    skip,
    read(length) {
      const bytes = peek(length);
      skip(bytes.length);
      return bytes;
    },
  };
}

export function streamOfChunks(chunks: Iterable<Uint8Array>): ByteStream {
  const iterator = chunks[Symbol.iterator]();
  let held: Uint8Array = new Uint8Array();
  let failure: Error | undefined;
  const next = (): Uint8Array | undefined => {
    try {
      return iterator.next().value as Uint8Array | undefined;
    } catch (error) {
      failure = error as Error;
      return undefined;
    }
  };
  const pass = (length: number, kept?: Uint8Array[]) => {
    for (let count = 0; ;) {
      const part = held.subarray(0, Math.min(length - count, held.length));
      held = held.subarray(part.length);
      if (part.length > 0) kept?.push(part);
      if ((count += part.length) === length) return count;
      const chunk = next();
      if (failure) throw failure;
      if (!chunk) return count;
      held = chunk;
    }
  };
  return {
    peek(length) {
      const parts = [held];
      for (let count = held.length, chunk; count < length && (chunk = next()); count += chunk.length) parts.push(chunk);
      held = joinChunks(parts.filter((part) => part.length > 0));
      return held.subarray(0, length);
    },
    read(length) {
      const parts: Uint8Array[] = [];
      pass(length, parts);
      return joinChunks(parts);
    },
    skip: (length) => pass(length),
  };
}
