import { createImage, type Image } from '../../../numeric/image.js';
import { MAD_TO_SIGMA, median, quantile } from '../../../numeric/statistics.js';

/** Cuts across the dispersion, each the mean of `step` columns. */
export interface Strips {
  step: number;
  x: number[];
  cuts: Float32Array[];
  /** Of one value in a cut, where there is little light. */
  noise: number;
}

/** The noise of a pixel in the darker parts, from the steps between pixels two columns apart. */
export function pixelNoise({ width, height, data }: Image): number {
  const run = Math.min(48, width - 2);
  const stride = Math.max(run + 1, Math.floor((width * height) / 3000));
  const levels: number[] = [];
  const steps = new Float64Array(run);
  let largest = 0;
  for (let at = 0; at + run + 2 <= data.length; at += stride) {
    for (let i = 0; i < run; i++) steps[i] = Math.abs(data[at + i + 2] - data[at + i]);
    for (let i = 0; i < run; i++) if (Math.abs(data[at + i]) > largest) largest = Math.abs(data[at + i]);
    levels.push((median(steps) * MAD_TO_SIGMA) / Math.SQRT2);
  }
  // The floor serves images without noise.
  return Math.max(1.1 * quantile(levels, 0.25) || 0, 1e-5 * largest, 1e-30);
}

/** Replaces what is not finite by the last good value of its row. */
export function withoutGaps(image: Image): Image {
  const { width, height, data } = image;
  let first = 0;
  while (first < data.length && Number.isFinite(data[first])) first++;
  if (first === data.length) return image;
  const filled = createImage(width, height);
  for (let y = 0; y < height; y++) {
    const row = data.subarray(y * width, (y + 1) * width);
    let last = row.find(Number.isFinite) ?? (y > 0 ? filled.data[y * width - 1] : 0);
    for (let x = 0; x < width; x++) filled.data[y * width + x] = last = Number.isFinite(row[x]) ? row[x] : last;
  }
  return filled;
}

/** A grey-scale opening along x, which removes whatever is under three columns wide. */
function openRow(row: Float32Array, eroded: Float32Array, opened: Float32Array): Float32Array {
  const last = row.length - 1;
  for (let x = 1; x < last; x++) eroded[x] = Math.min(row[x - 1], row[x], row[x + 1]);
  eroded[0] = eroded[1];
  eroded[last] = eroded[last - 1];
  for (let x = 1; x < last; x++) opened[x] = Math.max(eroded[x - 1], eroded[x], eroded[x + 1]);
  opened[0] = eroded[0];
  opened[last] = eroded[last];
  return opened;
}

export function cutStrips({ width, height, data }: Image, step: number, opening: boolean, noise: number): Strips {
  const count = Math.floor(width / step);
  const cuts = Array.from({ length: count }, () => new Float32Array(height));
  const [eroded, opened] = [new Float32Array(width), new Float32Array(width)];
  for (let y = 0; y < height; y++) {
    const raw = data.subarray(y * width, (y + 1) * width);
    const row = opening ? openRow(raw, eroded, opened) : raw;
    for (let k = 0; k < count; k++) {
      let total = 0;
      for (let x = k * step; x < (k + 1) * step; x++) total += row[x];
      cuts[k][y] = total / step;
    }
  }
  return { step, x: cuts.map((_, k) => k * step + (step - 1) / 2), cuts, noise: noise / Math.sqrt(step) };
}
