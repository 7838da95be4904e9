import type { Image } from '../numeric/image.js';
import { MAD_TO_SIGMA, median, quantileInPlace } from '../numeric/statistics.js';
import type { OrderSigns } from './order-signs.js';
import type { Scene } from './scene.js';

/** What cuts along one axis show. Each figure is the median over cuts spread across the frame. */
export interface CutStatistics {
  /** The number of narrow peaks, and the height of the tallest above its surroundings, in adu. */
  peaks: number;
  tallest: number;
}

/** In raw adu, from a sample of the pixels. */
export interface PixelStatistics {
  /** The 2nd, 50th and 98th percentile. */
  low: number;
  median: number;
  high: number;
  /** The highest level that two diagonal neighbours reach, which a hot pixel does not. */
  maximum: number;
  /** The scatter from one pixel to the next. */
  noise: number;
  x: CutStatistics;
  y: CutStatistics;
  /** Absent for a tiny image, and in summaries that an earlier release stored. */
  scene?: Scene;
  /** Absent likewise. */
  orderSigns?: Record<'x' | 'y', OrderSigns>;
}

const SAMPLES = 8000;
const CUTS = 9;
/** A peak falls off within this many pixels on both sides. */
const PEAK_REACH = 24;
/** Of one pixel, which is three times that of a cut. */
const PEAK_SIGMAS = 3;
/** The share at each end of a cut that is left out, because overscan and the chip's rim lie there. */
const RIM = 0.03;

/** Of float32 values, which it reorders. Rounding undoes any interpolation between ranks. */
const valueOfRank = (values: Float64Array, count: number, rank: number): number =>
  Math.fround(quantileInPlace(values, count, rank / Math.max(1, count - 1)));

function sampleLevels({ width, data }: Image) {
  const step = Math.max(1, Math.floor(data.length / SAMPLES));
  const values = new Float64Array(Math.ceil(data.length / step));
  const steps = new Float64Array(values.length);
  let count = 0;
  let maximum = -Infinity;
  for (let start = 0; start < data.length; start += step) {
    // The jitter keeps the samples from lining up in a few columns.
    const i = start + (((start / step) * 7919) % step);
    // This difference of four neighbours cancels whatever runs along rows or along columns.
    const difference = data[i] - data[i + 1] - data[i + width] + data[i + width + 1];
    if (!Number.isFinite(difference)) continue;
    maximum = Math.max(maximum, Math.min(data[i], data[i + width + 1]));
    values[count] = data[i];
    steps[count++] = Math.fround(Math.abs(difference));
  }
  if (count === 0) return undefined;
  const at = (fraction: number) => valueOfRank(values, count, Math.floor(fraction * (count - 1)));
  const noise = (MAD_TO_SIGMA * valueOfRank(steps, count, count >> 1)) / 2;
  return { low: at(0.02), median: at(0.5), high: at(0.98), maximum, noise };
}

/** The mean of three medians of three lines each, which drops cosmic rays and bad columns and keeps a faint trace. */
function cutAt(data: Float32Array, start: number, length: number, along: number, apart: number): Float32Array {
  const cut = new Float32Array(length);
  for (const offset of [-apart, 0, apart]) {
    for (let i = 0, at = start + offset; i < length; i++, at += along) {
      const a = data[at - 3 * apart];
      const b = data[at];
      cut[i] += Math.max(Math.min(a, b), Math.min(Math.max(a, b), data[at + 3 * apart])) / 3;
    }
  }
  return cut;
}

/** How far the cut falls on one side, not counting single low pixels. Zero if it rises above the start first. */
function fall(cut: Float32Array, peak: number, direction: 1 | -1): number {
  let floor = cut[peak];
  for (let k = 1, i = peak + direction; k <= PEAK_REACH && i > 0 && i < cut.length - 1; k++, i += direction) {
    if (cut[i] > cut[peak]) break;
    const level = Math.max(cut[i - 1], cut[i], cut[i + 1]);
    if (level < floor) floor = level;
  }
  return cut[peak] - floor;
}

function peaksOf(cut: Float32Array, low: number, noise: number): CutStatistics {
  const sample = new Float64Array(Math.ceil(cut.length / 8));
  for (let k = 0; k < sample.length; k++) sample[k] = cut[8 * k];
  const typical = median(sample);
  let [peaks, tallest] = [0, 0];
  const rim = Math.ceil(RIM * cut.length);
  for (let i = rim; i < cut.length - rim; i++) {
    // Standing well above the light around it sets a peak apart from photon noise and from a flat's ripples.
    const least = Math.max(PEAK_SIGMAS * noise, 0.3 * (cut[i] - low));
    if (!(cut[i] - typical > least && cut[i] > cut[i - 1] && cut[i] >= cut[i + 1])) continue;
    const height = Math.min(fall(cut, i, -1), fall(cut, i, 1));
    if (!(height > least && height < Infinity)) continue;
    // The optics spread light over more than one pixel. A hot column does not.
    if (cut[i] - Math.max(cut[i - 1], cut[i + 1]) > 0.85 * height) continue;
    peaks++;
    tallest = Math.max(tallest, height);
  }
  return { peaks, tallest };
}

function cutStatistics({ width, height, data }: Image, axis: 'x' | 'y', low: number, noise: number): CutStatistics {
  const [length, lines, along, across] = axis === 'x' ? [width, height, 1, width] : [height, width, width, 1];
  const apart = lines > 50 ? 1 : 0;
  const cuts = Array.from({ length: CUTS }, (_, i) => {
    const line = Math.floor(lines * (0.1 + (0.8 * i) / (CUTS - 1)));
    return peaksOf(cutAt(data, line * across, length, along, apart * across), low, noise);
  });
  return { peaks: median(cuts.map(({ peaks }) => peaks)), tallest: median(cuts.map(({ tallest }) => tallest)) };
}

/** Needs no knowledge of the instrument. Absent if no pixel is finite. */
export function pixelStatistics(image: Image): PixelStatistics | undefined {
  const levels = sampleLevels(image);
  if (!levels) return undefined;
  const [x, y] = (['x', 'y'] as const).map((axis) => cutStatistics(image, axis, levels.low, levels.noise));
  return { ...levels, x, y };
}
