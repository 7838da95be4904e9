import type { Image } from '../../numeric/image.js';
import { clippedMean, median, quantile, robustSigma, type Values } from '../../numeric/statistics.js';
import type { Region } from './layout.js';

const SAMPLE_SIZE = 60_000;
const TILE = 16;

/** The rms about `centre` of the values within `reach` of it. */
function rmsWithin(values: Values, centre: number, reach: number): number {
  let squares = 0;
  let count = 0;
  for (let i = 0; i < values.length; i++) {
    const deviation = values[i] - centre;
    if (Math.abs(deviation) > reach || Number.isNaN(deviation)) continue;
    squares += deviation * deviation;
    count++;
  }
  return Math.sqrt(squares / count);
}

/** The standard deviation without outliers. A median deviation would be quantised by integer counts. */
export function clippedSigma(values: Values): number {
  const centre = median(values);
  const first = rmsWithin(values, centre, 4.5 * (robustSigma(values, centre) || 1));
  return rmsWithin(values, centre, 4.5 * first);
}

const rowStride = ({ x0, x1, y0, y1 }: Region) => Math.max(1, Math.floor(((x1 - x0) * (y1 - y0)) / SAMPLE_SIZE));

/** The pixels on evenly spread rows of a region. */
export function samplePixels(pixels: Float32Array | Uint16Array, width: number, region: Region): Float64Array {
  const { x0, x1, y0, y1 } = region;
  const stride = rowStride(region);
  const sample = new Float64Array(Math.ceil((y1 - y0) / stride) * (x1 - x0));
  for (let y = y0, at = 0; y < y1; y += stride, at += x1 - x0)
    sample.set(pixels.subarray(y * width + x0, y * width + x1), at);
  return sample;
}

function subtract(values: Float64Array, others: Float64Array): Float64Array {
  for (let i = 0; i < values.length; i++) values[i] -= others[i];
  return values;
}

/** `pick(index)` of the same pixels. */
export function sampleRegion(width: number, region: Region, pick: (index: number) => number): Float64Array {
  const columns = region.x1 - region.x0;
  const rows = region.y1 - region.y0;
  const stride = rowStride(region);
  const sample = new Float64Array(Math.ceil(rows / stride) * columns);
  let count = 0;
  for (let y = region.y0; y < region.y1; y += stride) {
    for (let x = region.x0; x < region.x1; x++) sample[count++] = pick(y * width + x);
  }
  return sample;
}

/** The noise of a smooth region, from the differences of neighbouring pixels. */
export function neighbourNoise({ width, data }: Image, region: Region): number {
  const alongRows = region.x1 - region.x0 >= region.y1 - region.y0;
  const inner = alongRows ? { ...region, x1: region.x1 - 1 } : { ...region, y1: region.y1 - 1 };
  const step = alongRows ? 1 : width;
  return (
    clippedSigma(subtract(samplePixels(data.subarray(step), width, inner), samplePixels(data, width, inner))) /
    Math.SQRT2
  );
}

/** The noise of one of two frames that show the same thing. */
export function pairNoise(first: Image, second: Image, region: Region): number {
  const [values, others] = [first, second].map(({ data }) => samplePixels(data, first.width, region));
  return clippedSigma(subtract(values, others)) / Math.SQRT2;
}

/** The level and noise where a region is darkest: the best guess at bias and read noise from a frame alone. */
export function darkestPart(image: Image, region: Region): { level: number; noise: number } {
  const size = Math.min(TILE, region.x1 - region.x0, region.y1 - region.y0);
  const step = size * Math.max(1, Math.round(Math.sqrt((region.x1 - region.x0) * (region.y1 - region.y0)) / 800));
  const tiles: { tile: Region; level: number }[] = [];
  for (let y0 = region.y0; y0 + size <= region.y1; y0 += step) {
    for (let x0 = region.x0; x0 + size <= region.x1; x0 += step) {
      const tile = { x0, x1: x0 + size, y0, y1: y0 + size };
      tiles.push({ tile, level: clippedMean(samplePixels(image.data, image.width, tile)) });
    }
  }
  const levels = tiles.map(({ level }) => level);
  const low = quantile(levels, 0.03);
  const noise = median(tiles.filter(({ level }) => level <= low).map(({ tile }) => neighbourNoise(image, tile)));
  // The lowest tiles are low by chance too, so take all that agree with them.
  return { level: median(levels.filter((level) => level <= low + (5 * noise) / size)), noise };
}

/** The least noise that whole counts can have. */
export const QUANTISATION = Math.sqrt(1 / 12);

/** The read noise of a bias: from its difference with another if there is one, else from the frame alone. */
export function biasNoise(bias: Image, other: Image | undefined, region: Region): number {
  return (other && pairNoise(bias, other, region)) || neighbourNoise(bias, region) || QUANTISATION;
}
