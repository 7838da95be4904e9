import type { ImageHdu } from '../../formats/index.js';
import type { Image } from '../../numeric/image.js';
import { MAD_TO_SIGMA, median, quantile } from '../../numeric/statistics.js';
import { pack } from './packed.js';

/** What one image shows of its detector, in raw adu. The texts are packed about `low`, in units of `noise`. */
export interface ImageSurvey {
  hdu: number;
  /** The 2nd percentile, and the scatter from one pixel to the next. */
  low: number;
  noise: number;
  /** The level at which the brightest pixels pile up, if they do. */
  ceiling?: number;
  /** The level of each column and of each row: in each half of a lone image, or across an extension. */
  x: string[];
  y: string[];
  /** Of patches of 3 x 3 pixels at places that depend on the size alone: the mean, and a draw of one pixel's noise. */
  levels: string;
  ripples: string;
}

/** Enough of a frame's pixels to work out its detector without opening the file again. */
export interface DetectorSurvey {
  format: 1;
  images: ImageSurvey[];
}

const PATCHES = 4096;
const FEWEST_PATCHES = 512;
const LINES_PER_BAND = 24;
const SMALLEST_SIDE = 16;
const MOST_IMAGES = 64;

/** The middle of a patch, from a sequence that covers the image evenly and never lines up with its columns. */
export function patchPlace(index: number, width: number, height: number): { x: number; y: number } {
  return {
    x: 1 + Math.floor(((0.5 + index * 0.7548776662466927) % 1) * (width - 2)),
    y: 1 + Math.floor(((0.5 + index * 0.5698402909980532) % 1) * (height - 2)),
  };
}

function samplePatches({ width, height, data }: Image, count: number) {
  const [levels, ripples, contrasts] = [0, 1, 2].map(() => new Float64Array(count));
  for (let k = 0; k < count; k++) {
    const { x, y } = patchPlace(k, width, height);
    const i = y * width + x;
    const [above, below] = [i - width, i + width];
    const row = (at: number) => data[at - 1] + data[at] + data[at + 1];
    const column = (at: number) => data[at - width] + data[at] + data[at + width];
    const bend = (at: number) => data[at - 1] - 2 * data[at] + data[at + 1];
    const spread = (a: number, b: number, c: number) => (Math.max(a, b, c) - Math.min(a, b, c)) / 3;
    levels[k] = (row(above) + row(i) + row(below)) / 9;
    // Second differences along both axes cancel what runs along either, and their noise is independent of the rest.
    ripples[k] = (bend(above) - 2 * bend(i) + bend(below)) / 6;
    contrasts[k] = Math.max(spread(row(above), row(i), row(below)), spread(column(i - 1), column(i), column(i + 1)));
  }
  return { levels, ripples, contrasts };
}

/** The mean of the finite values at `offset` from each start, without the two highest and the two lowest. */
function trimmedMean(data: Float32Array, starts: Int32Array, offset: number): number {
  let total = 0;
  let count = 0;
  let lowest = Infinity;
  let low = Infinity;
  let high = -Infinity;
  let highest = -Infinity;
  for (let k = 0; k < starts.length; k++) {
    const value = data[starts[k] + offset];
    if (!Number.isFinite(value)) continue;
    total += value;
    count++;
    if (value < low) {
      low = Math.max(lowest, value);
      lowest = Math.min(lowest, value);
    }
    if (value > high) {
      high = Math.min(highest, value);
      highest = Math.max(highest, value);
    }
  }
  return count > 4 ? (total - lowest - highest - low - high) / (count - 4) : NaN;
}

/** The mean of a few lines spread over a band, without the two highest and the two lowest. */
function bandProfile({ width, height, data }: Image, axis: 'x' | 'y', band: number, bands: number): Float64Array {
  const [length, lines, along, across] = axis === 'x' ? [width, height, 1, width] : [height, width, width, 1];
  const starts = Int32Array.from(
    { length: LINES_PER_BAND },
    (_, k) => across * Math.floor((lines * (band + (k + 0.5) / LINES_PER_BAND)) / bands),
  );
  const profile = new Float64Array(length);
  for (let i = 0; i < length; i++) profile[i] = trimmedMean(data, starts, i * along);
  return profile;
}

/** Light thins out towards its maximum. A full well or converter gathers pixels there. */
function pileUp({ width, height, data }: Image, low: number): number | undefined {
  const [STRIDE, LEAST_RANGE, LEAST_PILE] = [3, 4000, 12];
  let top = -Infinity;
  for (let y = 0; y < height - 1; y += STRIDE) {
    for (let i = y * width, end = i + width; i < end; i++) {
      if (data[i] > top && data[i + width] > top) top = Math.min(data[i], data[i + width]);
    }
  }
  if (!(top - low > LEAST_RANGE && top < Infinity)) return undefined;
  const [edge, shoulder] = [top - 0.004 * (top - low), top - 0.024 * (top - low)];
  let piled = 0;
  let beneath = 0;
  for (let y = 0; y < height; y += STRIDE) {
    for (let i = y * width, end = i + width; i < end; i++) {
      if (!(data[i] >= shoulder)) continue;
      // The crest of a line is level too, but in one direction only.
      if (data[i] < edge) beneath++;
      else if (Math.min(data[i - 1], data[i + 1], data[i - width], data[i + width]) >= edge) piled++;
    }
  }
  return piled >= LEAST_PILE && piled > 2 * beneath ? top : undefined;
}

function surveyImage(image: Image, hdu: number, siblings: number): ImageSurvey[] {
  const { levels, ripples, contrasts } = samplePatches(image, Math.max(FEWEST_PATCHES, Math.floor(PATCHES / siblings)));
  // Zeros that pad an image would pass for a bias level.
  const isPadding = (k: number) => levels[k] === 0 && contrasts[k] === 0;
  if (!levels.every((_, k) => isPadding(k))) {
    for (let k = 0; k < levels.length; k++) if (isPadding(k)) levels[k] = ripples[k] = NaN;
  }
  const finite = levels.filter(Number.isFinite);
  if (finite.length === 0) return [];
  const zero = Math.fround(quantile(finite, 0.02));
  const scale = Math.fround(MAD_TO_SIGMA * median(ripples.filter(Number.isFinite).map(Math.abs))) || 1;
  // On a sharp line or a trace, the ripple is not noise alone.
  for (let k = 0; k < levels.length; k++) if (contrasts[k] > 0.15 * (levels[k] - zero) + 4 * scale) ripples[k] = NaN;
  const bands = siblings === 1 ? [0, 1] : [0];
  const [x, y] = (['x', 'y'] as const).map((axis) =>
    bands.map((band) => pack(bandProfile(image, axis, band, bands.length), { zero, scale })),
  );
  const ceiling = pileUp(image, zero);
  const patches = { levels: pack(levels, { zero, scale }), ripples: pack(ripples, { zero: 0, scale }) };
  return [{ hdu, low: zero, noise: scale, ...(ceiling && { ceiling }), x, y, ...patches }];
}

/** `first` holds the pixels of the first image, where they have been read already. */
export function surveyDetector(hdus: readonly ImageHdu[], first?: Image): DetectorSurvey {
  const images = hdus.slice(0, MOST_IMAGES).flatMap((hdu, k) => {
    if (Math.min(hdu.shape[0], hdu.shape[1]) < SMALLEST_SIDE) return [];
    const image = (k === 0 && first) || hdu.readImage({ start: 0, end: hdu.shape[1] });
    return surveyImage(image, hdu.index, hdus.length);
  });
  return { format: 1, images };
}
