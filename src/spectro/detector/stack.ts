import { addScaled, stackFrames, type ThreadPool } from '../../kernels/index.js';
import { inRuns } from '../../numeric/runs.js';
import { median } from '../../numeric/statistics.js';
import { checkSameSize } from './calibrate.js';
import type { Frame } from './frame.js';
import { Flag, forEachFlagged } from './mask.js';
import { sampleRegion } from './noise.js';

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
  const total = new Float32Array(frames[0].floor.length);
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
 * The average of frames, with the noise model of that average. Flagged pixels are left out, and a pixel
 * that is flagged in every frame keeps its flags and the first frame's value. It overwrites flagged input pixels.
 */
export function combineFrames(frames: readonly Frame[], options: StackOptions = {}): Frame {
  const {
    method = 'ksigma',
    kappaLow = 5,
    kappaHigh = 5,
    iterations = 3,
    rejectLow = 1,
    rejectHigh = 1,
    pool,
  } = options;
  const scales = options.scales ?? frames.map(() => 1);
  const [first] = frames;
  const { width, height } = first;
  for (const frame of frames) checkSameSize(first, frame, 'other frame of the stack');

  // Only flagged pixels are touched, so the rest takes no memory.
  const fallback = new Float32Array(first.data.length);
  forEachFlagged(first.mask, (i) => (fallback[i] = first.data[i]));
  for (const { data, mask } of frames) forEachFlagged(mask, (i) => (data[i] = NaN));
  const floor = meanFloor(frames, scales);
  const largest = Math.max(...scales);
  const typicalFloor = median(sampleRegion(width, { x0: 0, x1: width, y0: 0, y1: height }, (i) => floor[i]));
  const { data, count } = stackFrames(
    frames.map((frame) => frame.data),
    {
      method,
      scales: [...scales],
      kappaLow,
      kappaHigh,
      iterations,
      rejectLow,
      rejectHigh,
      noise: { floor: typicalFloor, gain: first.gain / largest },
      pool,
    },
  );

  const inefficiency = method === 'median' ? medianInefficiency(frames.length) : 1;
  const mask = new Uint16Array(data.length);
  inRuns(data.length, (from, to) => {
    const empty: number[] = [];
    divideByCount(floor, count, inefficiency, from, to, empty);
    for (const i of empty) {
      data[i] = (first.mask[i] === 0 ? first.data[i] : fallback[i]) * scales[0];
      mask[i] = frames.reduce((flags, frame) => flags | frame.mask[i], 0) || Flag.badPixel;
    }
  });
  const meanScale = scales.reduce((total, scale) => total + scale) / scales.length;
  return { width, height, data, floor, mask, gain: (first.gain * frames.length) / meanScale / inefficiency };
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
