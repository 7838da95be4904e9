const SHORTEST_RUN = 3;
const LONGEST_RUN = 258;
const END_OF_BLOCK = 256;
const ADLER_BASE = 65521;

/** A symbol's bits in deflate's fixed Huffman code, in the order of writing, above five bits that hold their count. */
function fixedCode(symbol: number): number {
  const [first, firstCode, count] =
    symbol < 144 ? [0, 0x30, 8] : symbol < 256 ? [144, 0x190, 9] : symbol < 280 ? [256, 0, 7] : [280, 0xc0, 8];
  const code = firstCode + symbol - first;
  let reversed = 0;
  for (let bit = 0; bit < count; bit++) reversed |= ((code >> bit) & 1) << (count - 1 - bit);
  return (reversed << 5) | count;
}

/** The same for "repeat the last byte": a length symbol, its extra bits, and the five zero bits of distance 1. */
function runCode(length: number): number {
  const over = Math.max(0, length - SHORTEST_RUN);
  const extra = over < 8 || length === LONGEST_RUN ? 0 : 29 - Math.clz32(over);
  const code = fixedCode(length === LONGEST_RUN ? 285 : 257 + 4 * extra + (over >> extra));
  const count = code & 31;
  return (((code >> 5) | ((over & ((1 << extra) - 1)) << count)) << 5) | (count + extra + 5);
}

/** Literals, the end of the block, then runs by length. */
let codes: Int32Array | undefined;

/** Writes the block and its checksum after the two bytes of the header, and gives their end. */
function encode(data: Uint8Array, words: DataView, table: Int32Array, out: DataView): number {
  // One final block, of the fixed code.
  let pending = 0b011;
  let bits = 3;
  let written = 2;
  let low = 1;
  let high = 0;
  const size = data.length;
  for (let at = 0, last = -1; at < size;) {
    const value = data[at];
    let code = table[value];
    let length = 1;
    if (value === last && at + SHORTEST_RUN <= size && data[at + 1] === value && data[at + 2] === value) {
      const most = Math.min(size - at, LONGEST_RUN);
      const four = Math.imul(value, 0x01010101);
      while (length + 4 <= most && words.getInt32(at + length, true) === four) length += 4;
      while (length < most && data[at + length] === value) length++;
      code = table[END_OF_BLOCK + length];
    }
    // Four bytes are stored every time, which is cheaper than asking how many are full.
    pending |= (code >> 5) << bits;
    bits += code & 31;
    out.setInt32(written, pending, true);
    written += bits >> 3;
    pending >>= bits & 24;
    bits &= 7;
    // Adler-32 takes a whole run in one step.
    high += length * low + value * ((length * (length + 1)) >> 1);
    low += length * value;
    if (low >= ADLER_BASE) low %= ADLER_BASE;
    if (high >= 1 << 29) high %= ADLER_BASE;
    at += length;
    last = value;
  }
  // The end of the block is seven zero bits.
  out.setInt32(written, pending, true);
  written += (bits + 7 + 7) >> 3;
  out.setInt32(written, ((high % ADLER_BASE) << 16) | low);
  return written + 4;
}

/**
 * A zlib stream that codes only runs of one byte, which is nearly all that a plot has to give.
 * It is several times faster than a general deflate, and its bytes depend on no library's build.
 */
export function deflateRuns(data: Uint8Array): Uint8Array {
  const table = (codes ??= Int32Array.from({ length: END_OF_BLOCK + LONGEST_RUN + 1 }, (_, i) =>
    i <= END_OF_BLOCK ? fixedCode(i) : runCode(i - END_OF_BLOCK),
  ));
  const out = new Uint8Array(data.length + (data.length >> 3) + 16);
  out.set([0x78, 0x01]);
  const end = encode(data, new DataView(data.buffer, data.byteOffset, data.length), table, new DataView(out.buffer));
  return out.subarray(0, end);
}
