import type { Image } from '../../numeric/image.js';

/** The value at a point, interpolated linearly. NaN off the image, or where a pixel that counts is NaN. */
export function sampleImage({ width, height, data }: Image, x: number, y: number): number {
  if (!(x >= 0 && y >= 0 && x <= width - 1 && y <= height - 1)) return NaN;
  const right = x - (x | 0);
  const up = y - (y | 0);
  const i = (y | 0) * width + (x | 0);
  const lower = right === 0 ? data[i] : data[i] + right * (data[i + 1] - data[i]);
  if (up === 0) return lower;
  const j = i + width;
  return lower + up * ((right === 0 ? data[j] : data[j] + right * (data[j + 1] - data[j])) - lower);
}

/** The image moved by any number of pixels, which conserves flux. What comes from beyond its edges is `fill`. */
export function shiftImage(image: Image, dx: number, dy: number, { fill = 0 } = {}): Image {
  const { width, height } = image;
  const data = new Float32Array(width * height).fill(fill);
  for (let y = Math.max(0, Math.ceil(dy)); y < height && y - dy <= height - 1; y++) {
    for (let x = Math.max(0, Math.ceil(dx)); x < width && x - dx <= width - 1; x++)
      data[y * width + x] = sampleImage(image, x - dx, y - dy);
  }
  return { width, height, data };
}
