import { BitReader } from './bit-reader.js';
import { damagedBzip2, readBlock } from './bzip2-block.js';
import { expandsTooFar, joinChunks, streamCutShort } from './chunks.js';

const BLOCK_MARK = 0x314159265359;
const END_MARK = 0x177245385090;
const MAX_BLOCK_BYTES = 900_000;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  return crc;
});

function blockCrc(bytes: Uint8Array): number {
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = (crc << 8) ^ CRC_TABLE[(crc >>> 24) ^ bytes[i]];
  return ~crc;
}

export const isBzip2 = ([b, z, h, level]: Uint8Array): boolean =>
  b === 0x42 && z === 0x5a && h === 0x68 && level > 0x30 && level <= 0x39;

/** After four equal bytes comes a count of further copies. Returns the length, and fills `into` if given. */
function expandRuns(block: Uint8Array, into?: Uint8Array): number {
  let length = 0;
  for (let i = 0, previous = -1, run = 0; i < block.length; i++) {
    const byte = block[i];
    if (run === 4) {
      into?.fill(previous, length, length + byte);
      length += byte;
      run = 0;
      continue;
    }
    if (into) into[length] = byte;
    length++;
    run = byte === previous ? run + 1 : 1;
    previous = byte;
  }
  return length;
}

/** Where decoding has got to, always between two blocks. */
export interface Bzip2Place {
  bit: number;
  /** Of the blocks so far. Absent between streams. */
  streamCrc?: number;
}

/**
 * Expands block by block one stream or several in a row, as parallel compressors write them.
 * `place` follows the work, so a caller whose bytes were cut short can go on from it with more.
 */
export function* bzip2Blocks(
  bytes: Uint8Array,
  maxBytes = Infinity,
  place: Bzip2Place = { bit: 0 },
): Iterable<Uint8Array> {
  const bits = new BitReader(bytes, () => streamCutShort('bzip2', bytes));
  const buffers = { column: new Uint8Array(MAX_BLOCK_BYTES), links: new Int32Array(MAX_BLOCK_BYTES) };
  const readMark = () => bits.read(24) * 2 ** 24 + bits.read(24);
  let total = 0;
  bits.position = place.bit;
  while (place.streamCrc !== undefined || isBzip2(bytes.subarray(bits.position / 8))) {
    if (place.streamCrc === undefined) bits.skip(32);
    let streamCrc = place.streamCrc ?? 0;
    for (let mark = readMark(); mark !== END_MARK; mark = readMark()) {
      if (mark !== BLOCK_MARK) throw damagedBzip2('a block has no mark');
      const crc = bits.readInt32();
      const block = readBlock(bits, buffers);
      const length = expandRuns(block);
      if ((total += length) > maxBytes) throw expandsTooFar(maxBytes);
      const chunk = new Uint8Array(length);
      expandRuns(block, chunk);
      if (blockCrc(chunk) !== crc) throw damagedBzip2('a block fails its checksum');
      streamCrc = ((streamCrc << 1) | (streamCrc >>> 31)) ^ crc;
      Object.assign(place, { bit: bits.position, streamCrc });
      yield chunk;
    }
    if (bits.readInt32() !== streamCrc) throw damagedBzip2('the stream fails its checksum');
    bits.alignToByte();
    Object.assign(place, { bit: bits.position, streamCrc: undefined });
  }
}

/** Marks fall on any bit. These are the five whole bytes of each, at each of the eight shifts. */
export const BZIP2_MARK_BYTES: readonly Uint8Array[] = [BLOCK_MARK, END_MARK].flatMap((mark) =>
  Array.from({ length: 8 }, (_, shift) =>
    Uint8Array.from({ length: 5 }, (_, i) => Math.floor(mark / 2 ** (shift + 32 - 8 * i)) % 256),
  ),
);

export function bunzip2(bytes: Uint8Array, maxBytes: number, checkStart?: (start: Uint8Array) => void): Uint8Array {
  const chunks: Uint8Array[] = [];
  for (const chunk of bzip2Blocks(bytes, maxBytes)) if (chunks.push(chunk) === 1) checkStart?.(chunk);
  return joinChunks(chunks);
}
