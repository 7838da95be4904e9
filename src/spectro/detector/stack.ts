import { stackFrames, type ThreadPool } from '../../kernels/index.js';
import { median } from '../../numeric/statistics.js';
import { checkSameSize } from './calibrate.js';
import type { Frame } from './frame.js';
import { Flag } from './mask.js';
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

/** Adds a frame's share to the stack's floor, and marks its flagged pixels as missing. */
function enterFrame({ data, mask, floor: own }: Frame, share: number, floor: Float32Array): void {
  for (let i = 0; i < data.length; i++) {
    floor[i] += share * own[i];
    if (mask[i] !== 0) data[i] = NaN;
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

  const fallback = first.data.slice();
  const floor = new Float32Array(fallback.length);
  frames.forEach((frame, k) => enterFrame(frame, scales[k] ** 2 / frames.length, floor));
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
  for (let i = 0; i < data.length; i++) {
    if (count[i] > 0) {
      floor[i] *= inefficiency / count[i];
      continue;
    }
    data[i] = fallback[i] * scales[0];
    mask[i] = frames.reduce((flags, frame) => flags | frame.mask[i], 0) || Flag.badPixel;
  }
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
