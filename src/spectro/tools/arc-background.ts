import { createImage, type Image } from '../../numeric/image.js';
import { bridgeGaps } from '../../numeric/interpolate.js';
import type { Values } from '../../numeric/statistics.js';

export interface ArcBackgroundOptions {
  /** Pixels; any stretch this long must hold one that is free of lines. */
  window?: number;
  /** Pixels over which the result is averaged. */
  smoothing?: number;
}

/** The least (`sign` 1) or greatest (-1) value within `radius` of each. */
function runningExtreme(values: Float64Array, radius: number, sign: 1 | -1): Float64Array {
  const result = new Float64Array(values.length);
  const queue = new Int32Array(values.length);
  for (let i = 0, next = 0, head = 0, tail = 0; i < values.length; i++) {
    for (; next < values.length && next <= i + radius; next++) {
      while (tail > head && sign * values[queue[tail - 1]] >= sign * values[next]) tail--;
      queue[tail++] = next;
    }
    if (queue[head] < i - radius) head++;
    result[i] = values[queue[head]];
  }
  return result;
}

/** The window shrinks evenly at the ends, so that a slope is kept. */
function runningMean(values: Float64Array, radius: number): Float64Array {
  const sums = new Float64Array(values.length + 1);
  for (let i = 0; i < values.length; i++) sums[i + 1] = sums[i] + values[i];
  const result = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const reach = Math.min(radius, i, values.length - 1 - i);
    result[i] = (sums[i + reach + 1] - sums[i - reach]) / (2 * reach + 1);
  }
  return result;
}

/** The continuum under emission lines: their lower envelope, with the dents of cold pixels filled. NaN is skipped. */
export function arcBackground(
  spectrum: Values,
  { window = 15, smoothing = 15 }: ArcBackgroundOptions = {},
): Float64Array {
  if (!(window >= 3 && smoothing >= 1 && 2 * Math.max(window, smoothing) <= spectrum.length)) {
    throw new RangeError(
      `A window of ${window} and a smoothing of ${smoothing} must be at least 3 and 1, and at most half of the ${spectrum.length} pixels.`,
    );
  }
  const radius = window >> 1;
  const opened = runningExtreme(runningExtreme(bridgeGaps(spectrum), radius, 1), radius, -1);
  return runningMean(runningExtreme(runningExtreme(opened, radius, -1), radius, 1), smoothing >> 1);
}

/** The same for each row of an image that is dispersed along x. */
export function arcBackgroundImage({ width, height, data }: Image, options?: ArcBackgroundOptions): Image {
  const background = createImage(width, height);
  for (let y = 0; y < height; y++)
    background.data.set(arcBackground(data.subarray(y * width, (y + 1) * width), options), y * width);
  return background;
}
