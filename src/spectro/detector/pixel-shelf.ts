import { type Stack, stackFrames, type StackOptions } from '../../kernels/index.js';

/** Room outside memory for the length of one run. */
export interface Scratch {
  /** Returns the byte offset at which the values now lie. */
  append(values: Float32Array): number;
  read(offset: number, into: Float32Array): void;
}

export interface ShelfOptions {
  /** Without it, all frames stay in memory. */
  scratch?: Scratch;
  /** Frames past this many bytes go to the scratch. */
  heldBytes?: number;
}

const HELD_BYTES = 256 << 20;
/** The bands of all frames that are read back take this share of `heldBytes`. */
const BAND_SHARE = 1 / 16;

/** The pixels of the frames of a stack, in memory that does not grow with their number. */
export class PixelShelf {
  private readonly held: Float32Array[] = [];
  private readonly offsets: number[] = [];
  private readonly scratch?: Scratch;
  private readonly heldBytes: number;

  constructor({ scratch, heldBytes = HELD_BYTES }: ShelfOptions = {}) {
    this.scratch = scratch;
    this.heldBytes = heldBytes;
  }

  get length(): number {
    return this.held.length + this.offsets.length;
  }

  /** All frames have one size. */
  add(pixels: Float32Array): void {
    const isFull = this.length > 0 && (this.length + 1) * pixels.byteLength > this.heldBytes;
    if (this.scratch && isFull) this.offsets.push(this.scratch.append(pixels));
    else this.held.push(pixels);
  }

  stack(options: StackOptions): Stack {
    const { held, offsets, scratch } = this;
    if (!scratch || offsets.length === 0) return stackFrames(held, options);
    const pixels = held[0].length;
    const whole = { data: new Float32Array(pixels), count: new Uint16Array(pixels) };
    const step = 64 * Math.ceil((BAND_SHARE * this.heldBytes) / 4 / 64 / offsets.length);
    const memory = new Float32Array(step * offsets.length);
    for (let start = 0; start < pixels; start += step) {
      const length = Math.min(step, pixels - start);
      const readBack = offsets.map((offset, k) => {
        const band = memory.subarray(k * step, k * step + length);
        scratch.read(offset + 4 * start, band);
        return band;
      });
      const band = stackFrames([...held.map((frame) => frame.subarray(start, start + length)), ...readBack], options);
      whole.data.set(band.data, start);
      whole.count.set(band.count, start);
    }
    return whole;
  }
}
