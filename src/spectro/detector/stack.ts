import { addScaled, memoryOf, type ThreadPool } from '../../kernels/index.js';
import { inRuns } from '../../numeric/runs.js';
import { median } from '../../numeric/statistics.js';
import { checkSameSize } from './calibrate.js';
import type { Frame } from './frame.js';
import { Flag, forEachFlagged } from './mask.js';
import { samplePixels } from './noise.js';
import { PixelShelf, type ShelfOptions } from './pixel-shelf.js';

type MaskedImage = Pick<Frame, 'width' | 'height' | 'data' | 'mask'>;

export interface StackOptions {
  method?: 'ksigma' | 'median' | 'mean' | 'minmax';
  kappaLow?: number;
  kappaHigh?: number;
  iterations?: number;
  rejectLow?: number;
  rejectHigh?: number;
  /** What to multiply each frame by first. */
  scales?: readonly number[];
  pool?: ThreadPool;
}

/** The variance of a median of `count` normal values over that of their mean. */
export function medianInefficiency(count: number): number {
  return count < 3 ? 1 : Math.PI / 2 - (count % 2 === 1 ? 0.7 : 1.55) / count;
}

/** The mean of the frames' scaled floors. Frames may share one, which is then added once. */
function meanFloor(frames: readonly Frame[], scales: readonly number[]): Float32Array {
  const shares = new Map<Float32Array, number>();
  frames.forEach(({ floor }, k) => shares.set(floor, (shares.get(floor) ?? 0) + scales[k] ** 2 / frames.length));
  const total = new Float32Array(new (memoryOf(frames[0].floor))(frames[0].floor.byteLength));
  // A fresh page that is read before it is written costs two faults.
  total.fill(0);
  for (const [floor, share] of shares) addScaled(total, floor, share);
  return total;
}

/** Turns the floor of a frame into that of the stack, and appends the pixels that no frame gave a value. */
function divideByCount(
  floor: Float32Array,
  count: Uint16Array,
  factor: number,
  from: number,
  to: number,
  empty: number[],
): void {
  for (let i = from; i < to; i++) {
    if (count[i] > 0) floor[i] *= factor / count[i];
    else empty.push(i);
  }
}

/**
 * Takes frames one at a time and averages them. Flagged pixels are left out, and a pixel that is flagged in every
 * frame keeps its flags and the first frame's value. It overwrites flagged input pixels.
 */
export class FrameStack {
  private readonly shelf: PixelShelf;
  // Of these two only flagged pixels are touched, so the rest takes no memory.
  private readonly fallback: Float32Array;
  private readonly flags: Uint16Array;

  constructor(
    private readonly first: MaskedImage,
    options?: ShelfOptions,
  ) {
    this.shelf = new PixelShelf(options);
    this.fallback = new Float32Array(first.data.length);
    this.flags = new Uint16Array(first.data.length);
    forEachFlagged(first.mask, (i) => (this.fallback[i] = first.data[i]));
    this.add(first);
  }

  add(frame: MaskedImage): void {
    checkSameSize(this.first, frame, 'other frame of the stack');
    const { data, mask } = frame;
    forEachFlagged(mask, (i) => {
      data[i] = NaN;
      this.flags[i] |= mask[i];
    });
    this.shelf.add(data);
  }

  /** `floor` is the mean of the frames' scaled floors, and becomes that of the average. */
  combine({ floor, gain }: Pick<Frame, 'floor' | 'gain'>, options: StackOptions = {}): Frame {
    const { method = 'ksigma', kappaLow = 5, kappaHigh = 5 } = options;
    const { first, fallback, flags, shelf } = this;
    const { width, height } = first;
    const scales = options.scales ?? new Array<number>(shelf.length).fill(1);
    const typicalFloor = median(samplePixels(floor, width, { x0: 0, x1: width, y0: 0, y1: height }));
    const noise = { floor: typicalFloor, gain: gain / Math.max(...scales) };
    const { data, count } = shelf.stack({ ...options, method, scales, kappaLow, kappaHigh, noise });

    const inefficiency = method === 'median' ? medianInefficiency(shelf.length) : 1;
    const mask = new Uint16Array(new (memoryOf(data))(2 * data.length));
    inRuns(data.length, (from, to) => {
      const empty: number[] = [];
      divideByCount(floor, count, inefficiency, from, to, empty);
      for (const i of empty) {
        data[i] = (first.mask[i] === 0 ? first.data[i] : fallback[i]) * scales[0];
        mask[i] = flags[i] || Flag.badPixel;
      }
    });
    const meanScale = scales.reduce((total, scale) => total + scale) / scales.length;
    return { width, height, data, floor, mask, gain: (gain * shelf.length) / meanScale / inefficiency };
  }
}

/** The average of frames that are all in memory, as by `FrameStack`, with the noise model of that average. */
export function combineFrames(frames: readonly Frame[], options: StackOptions = {}): Frame {
  const [first, ...others] = frames;
  const stack = new FrameStack(first);
  for (const frame of others) stack.add(frame);
  const floor = meanFloor(frames, options.scales ?? frames.map(() => 1));
  return stack.combine({ floor, gain: first.gain }, options);
}

/** The sum of frames that may show different light, such as arcs of different lamps. */
export function sumFrames(frames: readonly Frame[]): Frame {
  const [first, ...others] = frames;
  if (others.length === 0) return first;
  const total = { ...first, data: first.data.slice(), floor: first.floor.slice(), mask: first.mask.slice() };
  for (const frame of others) {
    checkSameSize(first, frame, 'other frame of the sum');
    for (let i = 0; i < total.data.length; i++) {
      total.data[i] += frame.data[i];
      total.floor[i] += frame.floor[i];
      total.mask[i] |= frame.mask[i];
    }
  }
  return total;
}
