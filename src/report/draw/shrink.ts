import type { ImageHdu } from '../../formats/index.js';
import { createImage, type Image } from '../../numeric/image.js';
import { clamp } from '../../numeric/statistics.js';
import { zscale } from '../../numeric/zscale.js';
import { WHITE } from './palette.js';

/** Each pixel of a picture is the mean of at most so many rows and columns: enough to calm the noise, at a bounded cost. */
const MOST_AVERAGED = 3;
const BAND_PIXELS = 1 << 15;

/** Adds the mean of the columns at the three `places` of each sum. */
function addRow(sums: Float32Array, row: Float32Array, places: Int32Array, weight: number): void {
  const share = weight / 3;
  for (let x = 0, k = 0; x < sums.length; x++, k += 3)
    sums[x] += share * (row[places[k]] + row[places[k + 1]] + row[places[k + 2]]);
}

/** `count` places, evenly spread over a length. */
function spread(count: number, length: number): Int32Array {
  const places = new Int32Array(count);
  for (let k = 0; k < count; k++) places[k] = ((k + 0.5) * length) / count;
  return places;
}

/** An image, less another if given, averaged down or repeated up to a size. */
export function shrink(hdu: ImageHdu, width: number, height: number, less?: ImageHdu): Image {
  const [columns, rows] = hdu.shape;
  const small = createImage(width, height);
  // Every other row is enough to catch any trace.
  const count = clamp(Math.round(rows / height / 2), 1, MOST_AVERAGED);
  const [across, up] = [spread(3 * width, columns), spread(count * height, rows)];
  // Each read has a fixed cost, so rows that lie close together are read in bands.
  const bandRows = rows < 4 * up.length ? Math.ceil(BAND_PIXELS / columns) : 1;
  const band = new Float32Array(bandRows * columns);
  for (const source of less ? [hdu, less] : [hdu]) {
    const weight = (source === hdu ? 1 : -1) / count;
    for (let k = 0; k < up.length;) {
      const [start, end] = [up[k], Math.min(rows, up[k] + bandRows)];
      source.readImage({ start, end }, band.subarray(0, (end - start) * columns));
      for (; up[k] < end; k++) {
        const at = Math.floor(k / count) * width;
        addRow(small.data.subarray(at, at + width), band.subarray((up[k] - start) * columns), across, weight);
      }
    }
  }
  return small;
}

/** zscale of pixels scattered over the image: an even step could keep to a few columns. Exact zeros are blank space. */
export function displayRange({ data }: Image): [number, number] {
  const golden = (Math.sqrt(5) - 1) / 2;
  const sample = Float32Array.from(
    { length: 400 },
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
