import { checkLength } from './checks.js';
import { inBands, runJob } from './job.js';
import type { KernelName } from './module.js';

const BAND_PIXELS = 1 << 13;

/** Runs a kernel that changes the first of some equally long arrays. */
function inPlace(kernel: KernelName, ...arrays: Float32Array[]): void {
  const [values] = arrays;
  const bands = inBands(values.length, BAND_PIXELS, (slot, start, end) => {
    const addresses = arrays.map((array) => slot.put(array.subarray(start, end)));
    return { args: [...addresses, end - start], collect: () => slot.take(addresses[0], values.subarray(start, end)) };
  });
  runJob({ kernel, nanoseconds: 0, ...bands });
}

/** In place. */
export function subtractImage(values: Float32Array, others: Float32Array): void {
  checkLength('The image to subtract', others, values.length);
  inPlace('subtract', values, others);
}

/** In place. */
export function takeRoots(values: Float32Array): Float32Array {
  inPlace('squareRoots', values);
  return values;
}

/** In place. */
export function takeSquares(values: Float32Array): Float32Array {
  inPlace('squares', values);
  return values;
}
