import { FitsError } from '../fits-error.js';
import type { BitReader } from './bit-reader.js';

const MAX_CODE_BITS = 20;
const QUICK_BITS = 10;
const GROUP_SYMBOLS = 50;

export const damagedBzip2 = (cause: string): FitsError =>
  new FitsError('corrupt', `The bzip2 data are damaged: ${cause}.`);

/** A canonical Huffman code. Short codes are looked up at once, as `symbol << 5 | length`. */
class HuffmanCode {
  private readonly quick = new Uint16Array(1 << QUICK_BITS);
  private readonly symbols: number[] = [];
  /** By length: the first code that is too large, and what turns a code into its place in `symbols`. */
  private readonly ends = new Int32Array(MAX_CODE_BITS + 1);
  private readonly offsets = new Int32Array(MAX_CODE_BITS + 1);

  constructor(lengths: number[]) {
    for (let length = 1, code = 0; length <= MAX_CODE_BITS; length++, code *= 2) {
      this.offsets[length] = this.symbols.length - code;
      const spare = QUICK_BITS - length;
      for (let symbol = lengths.indexOf(length); symbol >= 0; symbol = lengths.indexOf(length, symbol + 1), code++) {
        if (spare >= 0) this.quick.fill((symbol << 5) | length, code << spare, (code + 1) << spare);
        this.symbols.push(symbol);
      }
      if (code > 1 << length) throw damagedBzip2('a Huffman table is impossible');
      this.ends[length] = code;
    }
  }

  read(bits: BitReader): number {
    const next = bits.peek();
    const entry = this.quick[next >>> (32 - QUICK_BITS)];
    if (entry !== 0) {
      bits.skip(entry & 31);
      return entry >> 5;
    }
    for (let length = QUICK_BITS + 1; length <= MAX_CODE_BITS; length++) {
      const code = next >>> (32 - length);
      if (code >= this.ends[length]) continue;
      bits.skip(length);
      return this.symbols[code + this.offsets[length]];
    }
    throw damagedBzip2('a Huffman code is unknown');
  }
}

function readUsedBytes(bits: BitReader): Uint8Array {
  const used: number[] = [];
  const ranges = bits.read(16);
  for (let range = 0; range < 16; range++) {
    if ((ranges & (0x8000 >> range)) === 0) continue;
    for (let i = 0; i < 16; i++) if (bits.read(1)) used.push(16 * range + i);
  }
  if (used.length === 0) throw damagedBzip2('a block has no symbols');
  return Uint8Array.from(used);
}

/** The Huffman code of each group of 50 symbols. */
function readGroupCodes(bits: BitReader, alphabetSize: number): HuffmanCode[] {
  const order = Array.from({ length: bits.read(3) }, (_, i) => i);
  const selectors = Array.from({ length: bits.read(15) }, () => {
    let rank = 0;
    while (bits.read(1)) rank++;
    if (rank >= order.length) throw damagedBzip2('a group has no Huffman table');
    order.unshift(...order.splice(rank, 1));
    return order[0];
  });
  const codes = order.map(() => {
    let length = bits.read(5);
    const lengths = Array.from({ length: alphabetSize }, () => {
      while (bits.read(1)) length += bits.read(1) ? -1 : 1;
      if (length < 1 || length > MAX_CODE_BITS) throw damagedBzip2('a Huffman code has an impossible length');
      return length;
    });
    return new HuffmanCode(lengths);
  });
  return selectors.map((selector) => codes[selector]);
}

/** Undoes the Huffman, zero-run and move-to-front stages. Returns the number of bytes put in `column`. */
function readLastColumn(bits: BitReader, column: Uint8Array): number {
  const recent = readUsedBytes(bits);
  const endOfBlock = recent.length + 1;
  let length = 0;
  let runWeight = 1;
  for (const code of readGroupCodes(bits, endOfBlock + 1)) {
    for (let i = 0; i < GROUP_SYMBOLS; i++) {
      const symbol = code.read(bits);
      if (symbol === endOfBlock) return length;
      const end = length + (symbol < 2 ? runWeight * (symbol + 1) : 1);
      if (end > column.length) throw damagedBzip2('a block is too long');
      let byte = recent[0];
      if (symbol < 2) runWeight *= 2;
      else {
        runWeight = 1;
        byte = recent[symbol - 1];
        if (symbol > 32) recent.copyWithin(1, 0, symbol - 1);
        else for (let k = symbol - 1; k > 0; k--) recent[k] = recent[k - 1];
        recent[0] = byte;
      }
      while (length < end) column[length++] = byte;
    }
  }
  throw damagedBzip2('a block has no end');
}

/** Undoes the Burrows-Wheeler transform in place. A link holds its byte too, which saves a cache miss. */
function unsort(column: Uint8Array, origin: number, links: Int32Array) {
  const starts = new Int32Array(257);
  for (let i = 0; i < column.length; i++) starts[column[i] + 1]++;
  for (let byte = 1; byte < 256; byte++) starts[byte] += starts[byte - 1];
  for (let i = 0; i < column.length; i++) links[starts[column[i]]++] = (i << 8) | column[i];
  for (let i = 0, link = origin << 8; i < column.length; i++) column[i] = link = links[link >> 8];
}

/** One block after its checksum, with runs of bytes still encoded. The result is a view of `column`. */
export function readBlock(bits: BitReader, { column, links }: { column: Uint8Array; links: Int32Array }): Uint8Array {
  if (bits.read(1))
    throw new FitsError('unsupported', 'The bzip2 data have a randomised block, as before bzip2 0.9.5.');
  const origin = bits.read(24);
  const block = column.subarray(0, readLastColumn(bits, column));
  if (origin >= block.length) throw damagedBzip2('a block starts outside itself');
  unsort(block, origin, links);
  return block;
}
