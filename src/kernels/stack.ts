import { checkInteger, checkLength, checkPositive } from './checks.js';
import { inBands, runJob, type PoolOption } from './job.js';
import { memoryOf } from './shared-copy.js';
import { networkTable } from './sorting-network.js';

export const METHODS = ['mean', 'median', 'ksigma', 'minmax'] as const;
const MOST_FRAMES = 4096;
const BAND_VALUES = 1 << 17;
const VECTOR_BYTES = 16;

export type StackMethod = (typeof METHODS)[number];

export interface StackOptions extends PoolOption {
  method: StackMethod;
  /** Each frame is multiplied by its scale before anything else. */
  scales?: ArrayLike<number>;
  /** For ksigma: how many sigma below and above the median a value may lie (3), and the most rounds of clipping (3). */
  kappaLow?: number;
  kappaHigh?: number;
  iterations?: number;
  /** For ksigma: the variance is `floor + max(median, 0) / gain`. Without it, sigma is 1.4826 median absolute deviations. */
  noise?: { floor: number; gain: number };
  /** For minmax: how many of the lowest and highest values go (1). Where none would stay, the median is taken. */
  rejectLow?: number;
  rejectHigh?: number;
}

export interface Stack {
  /** NaN where no frame has a value. */
  data: Float32Array;
  /** How many values each pixel rests on. */
  count: Uint16Array;
}

/**
 * Combines frames pixel by pixel. Values that are not finite are missing.
 * Clipping never drops the lower middle value, so of two frames that disagree, the one without the cosmic ray stays.
 */
export function stackFrames(frames: readonly Float32Array[], options: StackOptions): Stack {
  const depth = frames.length;
  checkInteger('The number of frames', depth, 1, MOST_FRAMES);
  const pixels = frames[0].length;
  frames.forEach((frame, index) => checkLength(`Frame ${index + 1}`, frame, pixels));
  const scales = options.scales ? Float32Array.from(options.scales) : new Float32Array(depth).fill(1);
  checkLength('scales', scales, depth);
  const settings = methodArguments(options);
  const network = networkTable(depth);

  const data = new Float32Array(new (memoryOf(frames[0]))(4 * pixels));
  const count = new Uint16Array(pixels);
  const bands = inBands(pixels, 64 * Math.ceil(BAND_VALUES / 64 / (depth + 2)), (slot, start, end) => {
    const addresses = Int32Array.from(frames, (frame) => slot.put(frame.subarray(start, end)));
    const inputs = [slot.put(addresses), slot.put(scales), depth, end - start, slot.put(network)];
    const column = slot.reserve(2 * depth * VECTOR_BYTES);
    const out = slot.reserve(4 * (end - start));
    const counts = slot.reserve(2 * (end - start));
    return {
      args: [...inputs, column, out, counts, ...settings],
      collect() {
        slot.take(out, data.subarray(start, end));
        slot.take(counts, count.subarray(start, end));
      },
    };
  });
  runJob({ kernel: 'stack', nanoseconds: pixels * depth, ...bands }, options.pool);
  return { data, count };
}

function methodArguments(options: StackOptions): number[] {
  const { method, kappaLow = 3, kappaHigh = 3, iterations = 3, rejectLow = 1, rejectHigh = 1, noise } = options;
  const index = METHODS.indexOf(method);
  if (index < 0) throw new RangeError(`The method must be one of ${METHODS.join(', ')}, not ${method}.`);
  if (method === 'minmax') {
    checkInteger('rejectLow', rejectLow, 0);
    checkInteger('rejectHigh', rejectHigh, 0);
    return [index, rejectLow, rejectHigh];
  }
  if (method !== 'ksigma') return [index];
  checkPositive('kappaLow', kappaLow);
  checkPositive('kappaHigh', kappaHigh);
  checkInteger('iterations', iterations, 0);
  if (noise) {
    checkPositive('The gain', noise.gain);
    if (!(noise.floor >= 0)) throw new RangeError(`The noise floor must be zero or more, not ${noise.floor}.`);
  }
  return [index, kappaLow, kappaHigh, iterations, noise?.floor ?? 0, noise?.gain ?? 0];
}
