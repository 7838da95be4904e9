import type { Image } from '../../numeric/image.js';
import { quantile } from '../../numeric/statistics.js';
import { zscale } from '../../numeric/zscale.js';
import { padSpan, type Span } from '../plot/window.js';

/** Each maps 0 to 1 onto itself. */
export const STRETCHES = {
  linear: (level: number): number => level,
  sqrt: Math.sqrt,
  asinh: (level: number): number => Math.asinh(10 * level) / Math.asinh(10),
  log: (level: number): number => Math.log10(1 + 999 * level) / 3,
};

/** Zeros are left out: they fill what lies between the slits. */
function sampleOf({ data }: Image): Float32Array {
  const sample = Float32Array.from(
    { length: Math.min(data.length, 50_000) },
    (_, k) => data[(k * 104_729) % data.length],
  );
  return sample.filter((value) => value !== 0 && Number.isFinite(value));
}

function extremes({ data }: Image): Span {
  let [low, high] = [Infinity, -Infinity];
  for (const value of data) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return [low, high];
}

export const LIMITS = {
  zscale: (image: Image): Span => padSpan(zscale(sampleOf(image)), 0),
  '99.5%': (image: Image): Span => padSpan([quantile(sampleOf(image), 0.0025), quantile(sampleOf(image), 0.9975)], 0),
  full: (image: Image): Span => padSpan(extremes(image), 0),
};

const LEVELS = 4096;

/** RGBA, with the first row at the bottom. Pixels with no value are clear. */
export function greyLevels(
  { width, height, data }: Image,
  [low, high]: Span,
  stretch: keyof typeof STRETCHES,
  inverted: boolean,
): Uint8ClampedArray<ArrayBuffer> {
  const palette = new Uint8Array(4 * LEVELS).fill(255);
  for (let k = 0; k < LEVELS; k++) {
    const level = STRETCHES[stretch](k / (LEVELS - 1));
    palette.fill(Math.round(255 * (inverted ? 1 - level : level)), 4 * k, 4 * k + 3);
  }
  const [colors, pixels] = [new Uint32Array(palette.buffer), new Uint32Array(width * height)];
  const perUnit = (LEVELS - 1) / (high - low);
  for (let y = 0; y < height; y++) {
    for (let x = 0, to = (height - 1 - y) * width; x < width; x++) {
      const level = (data[y * width + x] - low) * perUnit;
      if (!Number.isNaN(level)) pixels[to + x] = colors[Math.max(0, Math.min(LEVELS - 1, level)) | 0];
    }
  }
  return new Uint8ClampedArray(pixels.buffer);
}
