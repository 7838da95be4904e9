import { blockExtremes } from '../../kernels/index.js';
import { median, quantile } from '../../numeric/statistics.js';
import type { Frame } from '../detector/frame.js';
import { runsAbove } from './flat-light.js';

/** The image of a slit in the light of one arc line. */
export interface LineImage {
  /** Halfway along it. */
  x: number;
  /** Where it falls to half its height. */
  lower: number;
  upper: number;
  height: number;
}

interface Trail {
  firstRow: number;
  x: number[];
  heights: number[];
}

const BLOCK = 32;
/** Above the lowest pixel nearby, which is itself two or three sigma low. */
const SIGMAS = 8;
const WIDEST_HALF_LINE = 40;
const MIN_ROWS = 4;
/** Pixels along x for each row: a slit may be tilted by about 55 degrees. */
const STEEPEST = 1.5;
const LARGEST_JOG = 0.9;

/**
 * Appends the position and height of each peak of the block at `from`, in the row from `first` to `end`.
 * The middle at half height suits flat-topped lines too.
 */
function peaksOfBlock(
  data: Float32Array,
  first: number,
  end: number,
  from: number,
  base: number,
  least: number,
  found: number[],
): void {
  for (let i = from, stop = Math.min(end, from + BLOCK); i < stop; i++) {
    const top = data[i];
    if (!(top > least && top > data[i - 1] && top >= data[i + 1])) continue;
    const half = (top + base) / 2;
    let left = i;
    let right = i;
    while (left > first && i - left < WIDEST_HALF_LINE && data[left] > half && (left === i || data[left] < top)) left--;
    while (right < end - 1 && right - i < WIDEST_HALF_LINE && data[right] > half && data[right] <= top) right++;
    if (!(data[left] <= half && data[right] <= half)) continue;
    const rise = left + (half - data[left]) / (data[left + 1] - data[left]);
    const fall = right - (half - data[right]) / (data[right - 1] - data[right]);
    found.push((rise + fall) / 2 - first, top - base);
  }
}

/** `lows` and `highs` are the extremes of the row's blocks. */
function peaksOfRow(arc: Frame, y: number, threshold: number, lows: Float32Array, highs: Float32Array): number[] {
  const { width, data, floor, gain } = arc;
  const first = y * width;
  const found: number[] = [];
  for (let block = 0; block < lows.length; block++) {
    const base = Math.min(lows[Math.max(0, block - 1)], lows[block], lows[Math.min(lows.length - 1, block + 1)]);
    const from = first + block * BLOCK;
    const least = base + Math.max(threshold, SIGMAS * Math.sqrt(floor[from] + Math.max(base, 0) / gain));
    if (highs[block] > least) peaksOfBlock(data, first, first + width, from, base, least, found);
  }
  return found;
}

function nextColumn({ x }: Trail): number {
  const back = Math.min(4, x.length - 1);
  const last = x[x.length - 1];
  return back < 2 ? last : last + (last - x[x.length - 1 - back]) / back;
}

/** A line that dims to less than half and brightens again has crossed the gap between two slits. */
function imagesOf({ firstRow, x, heights }: Trail): LineImage[] {
  if (x.length < MIN_ROWS) return [];
  const height = quantile(heights, 0.6);
  const beyond = (inner: number, outer: number): number =>
    outer in heights ? (heights[inner] - height / 2) / (heights[inner] - heights[outer]) : 0.5;
  return runsAbove(heights, height / 2, MIN_ROWS).map(([first, last]) => {
    const middle = (first + last) >> 1;
    return {
      x: median(x.slice(Math.max(first, middle - 2), Math.min(last, middle + 2) + 1)),
      lower: firstRow + first - beyond(first, first - 1),
      upper: firstRow + last + beyond(last, last + 1),
      height,
    };
  });
}

/**
 * Links the peaks of neighbouring rows into slit images. An image ends where its line jumps along x, so slits that
 * touch are told apart although the flat shows no gap between them. `threshold` is the least height in adu.
 */
export function findLineImages(arc: Frame, threshold = 0): LineImage[] {
  const { lows, highs } = blockExtremes(arc, BLOCK / 4);
  const blocks = lows.length / arc.height;
  const images: LineImage[] = [];
  const close = (trail: Trail): void => void images.push(...imagesOf(trail));
  let open: Trail[] = [];
  for (let y = 0; y < arc.height; y++) {
    const [from, to] = [y * blocks, (y + 1) * blocks];
    const peaks = peaksOfRow(arc, y, threshold, lows.subarray(from, to), highs.subarray(from, to));
    const continued: Trail[] = [];
    let next = 0;
    for (let k = 0; k < peaks.length; k += 2) {
      while (next < open.length && nextColumn(open[next]) < peaks[k] - STEEPEST) close(open[next++]);
      const known = open.at(next);
      const follows = known && Math.abs(nextColumn(known) - peaks[k]) < (known.x.length < 3 ? STEEPEST : LARGEST_JOG);
      const trail: Trail = follows ? open[next++] : { firstRow: y, x: [], heights: [] };
      trail.x.push(peaks[k]);
      trail.heights.push(peaks[k + 1]);
      continued.push(trail);
    }
    open.slice(next).forEach(close);
    open = continued;
  }
  open.forEach(close);
  return images;
}
