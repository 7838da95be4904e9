import type { ImageHdu } from '../../formats/index.js';
import { createImage, type Image } from '../../numeric/image.js';
import { zscale } from '../../numeric/zscale.js';
import { WHITE } from './palette.js';

/** Of the rows that fall in one of the picture's, so many are read: enough to calm the noise, at a bounded cost. */
const ROWS_AVERAGED = 3;

function addRow(sums: Float32Array, row: Float32Array, starts: Int32Array, weight: number): void {
  for (let x = 0; x < sums.length; x++) {
    const start = starts[x];
    const end = Math.max(start + 1, starts[x + 1]);
    let sum = 0;
    for (let i = start; i < end; i++) sum += row[i];
    sums[x] += (weight * sum) / (end - start);
  }
}

/** An image, less another if given, averaged down or repeated up to a size. */
export function shrink(hdu: ImageHdu, width: number, height: number, less?: ImageHdu): Image {
  const [columns, rows] = hdu.shape;
  const small = createImage(width, height);
  const starts = Int32Array.from({ length: width + 1 }, (_, x) => Math.floor((x * columns) / width));
  const row = new Float32Array(columns);
  for (let y = 0; y < height; y++) {
    const first = Math.floor((y * rows) / height);
    const span = Math.max(1, Math.floor(((y + 1) * rows) / height) - first);
    const count = Math.min(span, ROWS_AVERAGED);
    const sums = small.data.subarray(y * width, (y + 1) * width);
    for (let k = 0; k < count; k++) {
      const start = first + Math.floor(((k + 0.5) * span) / count);
      addRow(sums, hdu.readImage({ start, end: start + 1 }, row).data, starts, 1 / count);
      if (less) addRow(sums, less.readImage({ start, end: start + 1 }, row).data, starts, -1 / count);
    }
  }
  return small;
}

/** zscale of pixels scattered over the image: an even step could keep to a few columns. Exact zeros are blank space. */
export function displayRange({ data }: Image): [number, number] {
  const golden = (Math.sqrt(5) - 1) / 2;
  const sample = Float32Array.from(
    { length: 600 },
    (_, k) => data[Math.floor(((k * golden) % 1) * data.length)] || NaN,
  );
  return zscale(sample);
}

/** Paints an image in greys with its first row at the bottom. `at` is the index of the top left corner. */
export function paintGreys(
  target: { pixels: Uint8Array; width: number },
  at: number,
  { width, height, data }: Image,
  [low, high]: readonly [number, number],
): void {
  const { pixels } = target;
  const scale = high > low ? WHITE / (high - low) : 0;
  const offset = high > low ? 0.5 - low * scale : WHITE / 2;
  for (let y = 0; y < height; y++) {
    const start = at + (height - 1 - y) * target.width;
    for (let x = 0; x < width; x++) {
      const grey = data[y * width + x] * scale + offset;
      pixels[start + x] = grey > WHITE ? WHITE : grey > 0 ? grey : 0;
    }
  }
}
