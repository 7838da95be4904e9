import type { Image } from '../../numeric/image.js';

/**
 * An image in adu with its noise model and mask. The variance is kept in two parts, so that it can be
 * taken from a model of the signal: weights from the noisy data themselves would bias every fit low.
 */
export interface Frame extends Image {
  /** The variance that does not depend on the signal: read noise, dark current, noise of the masters. */
  floor: Float32Array;
  /** Electrons per adu, the same for every pixel. */
  gain: number;
  mask: Uint16Array;
}

/** A calibration image with the variance of each value. */
export interface Master extends Image {
  variance: Float32Array;
  mask: Uint16Array;
}

/** The variance that the frame's own values imply. */
export function varianceOf({ data, floor, gain }: Frame): Float32Array {
  const variance = new Float32Array(data.length);
  const shot = 1 / gain;
  for (let i = 0; i < data.length; i++) variance[i] = data[i] < 0 ? floor[i] : floor[i] + data[i] * shot;
  return variance;
}
