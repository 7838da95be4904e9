import { FitsError } from '../fits-error.js';

/** Reads bits, most significant first, and throws past the end. */
export class BitReader {
  /** Bits consumed so far. */
  position = 0;
  private readonly view: DataView;
  private readonly bitLength: number;
  private readonly lastWord: number;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly onEnd = () => new FitsError('corrupt', 'A compressed tile ends before its last pixel.'),
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    this.bitLength = bytes.length * 8;
    this.lastWord = bytes.length - 4;
  }

  /** The next 25 bits or more at the top of an int32, with zeros for those past the end. */
  peek(): number {
    const at = Math.floor(this.position / 8);
    if (at <= this.lastWord) return this.view.getInt32(at) << (this.position & 7);
    return ((this.bytes[at] << 24) | (this.bytes[at + 1] << 16) | (this.bytes[at + 2] << 8)) << (this.position & 7);
  }

  skip(count: number): void {
    this.position += count;
    if (this.position > this.bitLength) throw this.onEnd();
  }

  /** Up to 25 bits. */
  read(count: number): number {
    const value = (this.peek() >>> 1) >>> (31 - count);
    this.skip(count);
    return value;
  }

  readInt32(): number {
    return (this.read(16) << 16) | this.read(16);
  }

  /** Counts zeros, and consumes the one that ends them. */
  readUnary(): number {
    for (let count = 0; ; count += 24) {
      const zeros = Math.clz32(this.peek());
      this.skip(Math.min(zeros + 1, 24));
      if (zeros < 24) return count + zeros;
    }
  }

  alignToByte(): void {
    this.position = Math.ceil(this.position / 8) * 8;
  }
}
