import { encodeLatin1 } from '../latin1.js';

/** A buffer that grows, and is used again once it has been taken. */
export class ByteSink {
  bytes = new Uint8Array(1 << 16);
  length = 0;

  reserve(count: number): Uint8Array {
    if (this.length + count > this.bytes.length) {
      const larger = new Uint8Array(2 * (this.length + count));
      larger.set(this.bytes.subarray(0, this.length));
      this.bytes = larger;
    }
    return this.bytes;
  }

  add(bytes: Uint8Array): void {
    this.reserve(bytes.length).set(bytes, this.length);
    this.length += bytes.length;
  }

  /** Takes one byte from each character. */
  addText(text: string): void {
    encodeLatin1(text, this.reserve(text.length), this.length);
    this.length += text.length;
  }

  /** Valid until something more is added. */
  take(): Uint8Array {
    const taken = this.bytes.subarray(0, this.length);
    this.length = 0;
    return taken;
  }
}
