import { checkLength } from './checks.js';
import { inBands, runJob } from './job.js';
import type { KernelName } from './module.js';
import { overColumns } from './over-columns.js';

const BAND_PIXELS = 1 << 13;

/** Runs a kernel that changes the first of some equally long arrays. */
function inPlace(kernel: KernelName, arrays: Float32Array[], ...numbers: number[]): void {
  const [values] = arrays;
  for (const array of arrays) checkLength('The other image', array, values.length);
  const bands = inBands(values.length, BAND_PIXELS, (slot, start, end) => {
    const addresses = arrays.map((array) => slot.put(array.subarray(start, end)));
    return {
      args: [...addresses, end - start, ...numbers],
      collect: () => slot.take(addresses[0], values.subarray(start, end)),
    };
  });
  runJob({ kernel, nanoseconds: 0, ...bands });
}

/** Adds `factor * values` to `total`. */
export function addScaled(total: Float32Array, values: Float32Array, factor: number): void {
  inPlace('addScaled', [total, values], factor);
}

/** Turns `floor` into `factor * (floor + data / gain)`, in which data that are not positive count as zero. */
export function addShotNoise(floor: Float32Array, data: Float32Array, gain: number, factor = 1): void {
  inPlace('addShotNoise', [floor, data], gain, factor);
}

/** In place. */
export function takeRoots(values: Float32Array): Float32Array {
  inPlace('squareRoots', [values]);
  return values;
}

/** In place. */
export function takeSquares(values: Float32Array): Float32Array {
  inPlace('squares', [values]);
  return values;
}

/** Replaces each value by a polynomial in `(value - centre) / scale`, whose coefficients rise in power. */
export function applyPolynomial(
  values: Float32Array,
  { coefficients, centre, scale }: { coefficients: ArrayLike<number>; centre: number; scale: number },
): Float32Array {
  const terms = Float64Array.from(coefficients);
  const bands = inBands(values.length, BAND_PIXELS, (slot, start, end) => {
    const address = slot.put(values.subarray(start, end));
    return {
      args: [address, end - start, slot.put(terms), terms.length - 1, centre, scale],
      collect: () => slot.take(address, values.subarray(start, end)),
    };
  });
  runJob({ kernel: 'evaluatePowers', nanoseconds: 0, ...bands });
  return values;
}

/** Scales `data`, and turns `floor` into its errors, with the shot noise of `addShotNoise`. */
export function scaleWithErrors(data: Float32Array, floor: Float32Array, gain: number, scale: number): void {
  checkLength('floor', floor, data.length);
  overColumns('scaleWithErrors', data.length, { read: [], change: [data, floor] }, [gain, scale]);
}
