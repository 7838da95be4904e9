import { createRandom } from '../../src/numeric/random.js';
import type { Image } from '../../src/numeric/index.js';

export function imageOf(width: number, height: number, value: (x: number, y: number) => number): Image {
  return {
    width,
    height,
    data: Float32Array.from({ length: width * height }, (_, i) => value(i % width, Math.floor(i / width))),
  };
}

/** Seeded draws from the standard normal distribution. */
export function noise(seed: number) {
  const random = createRandom(seed);
  return () => random.normal();
}

export function plainFrame(image: Image, floor: number, gain: number) {
  return { ...image, floor: image.data.map(() => floor), gain, mask: new Uint16Array(image.data.length) };
}
