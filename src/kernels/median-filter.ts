import type { Slot } from './arena.js';
import { checkImage, checkInteger, type Pixels } from './checks.js';
import { runJob, type PoolOption, type Task } from './job.js';

// Sliding costs the window's size times its breadth for each pixel; beyond this, ranking is quicker.
const MOST_SLIDING_STEPS = 300;

interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

/**
 * The median of the window of `2 * radiusX + 1` by `2 * radiusY + 1` pixels around each pixel.
 * Values that are not finite are skipped, windows are shortened at the edges, and an empty window gives NaN.
 */
export function medianFilter(image: Pixels, radiusX: number, radiusY: number, { pool }: PoolOption = {}): Float32Array {
  checkImage(image);
  checkInteger('radiusX', radiusX, 0);
  checkInteger('radiusY', radiusY, 0);
  const { width, height } = image;
  const result = new Float32Array(width * height);
  if (result.length === 0) return result;
  const reachX = Math.min(radiusX, width - 1);
  const reachY = Math.min(radiusY, height - 1);
  const length = 2 * Math.max(reachX, reachY) + 1;
  const breadth = 2 * Math.min(reachX, reachY) + 1;
  const slidingSteps = length * breadth * breadth;
  const sliding = slidingSteps <= MOST_SLIDING_STEPS;
  const alongX = reachX > reachY;
  const [tileWidth, tileHeight] = sliding
    ? alongX
      ? [1024, 64]
      : [256, 256]
    : [Math.max(48, 4 * reachX), Math.max(48, 4 * reachY)];
  const columns = Math.ceil(width / tileWidth);

  function stage(index: number, slot: Slot): Task {
    const x = (index % columns) * tileWidth;
    const y = Math.floor(index / columns) * tileHeight;
    const box = { x, y, width: Math.min(tileWidth, width - x), height: Math.min(tileHeight, height - y) };
    const [steps, tracks] = alongX ? [box.width, wholeVectors(box.height)] : [box.height, wholeVectors(box.width)];
    const [coveredX, coveredY] = alongX ? [steps, tracks] : [tracks, steps];
    const padded = { x: x - reachX, y: y - reachY, width: coveredX + 2 * reachX, height: coveredY + 2 * reachY };
    const pixels = padded.width * padded.height;
    const tile = slot.reserve(4 * pixels);
    const out = slot.reserve(4 * padded.width * coveredY);
    const scratch = slot.reserve(sliding ? 32 * length * breadth + 16 : 4096 + 17 * pixels);
    cutOut(image, padded, slot.view(Float32Array, tile, pixels));
    const strides = alongX ? [4, 4 * padded.width] : [4 * padded.width, 4];
    return {
      args: [tile, out, scratch, ...strides, steps, tracks, length, breadth, pixels],
      collect() {
        for (let row = 0; row < box.height; row++) {
          result.set(slot.view(Float32Array, out + 4 * row * padded.width, box.width), (y + row) * width + x);
        }
      },
    };
  }

  const tasks = columns * Math.ceil(height / tileHeight);
  const nanoseconds = result.length * (sliding ? 2 + slidingSteps / 8 : 30 + breadth);
  runJob({ kernel: sliding ? 'slidingMedian' : 'rankMedian', tasks, nanoseconds, stage }, pool);
  return result;
}

function wholeVectors(pixels: number): number {
  return 4 * Math.ceil(pixels / 4);
}

/** Copies a box of the image, with NaN where it reaches outside. */
function cutOut({ width, height, data }: Pixels, box: Box, into: Float32Array): void {
  const [left, right] = [Math.max(0, box.x), Math.min(width, box.x + box.width)];
  const [top, bottom] = [Math.max(0, box.y), Math.min(height, box.y + box.height)];
  if ((right - left) * (bottom - top) < into.length) into.fill(NaN);
  for (let y = top; y < bottom; y++) {
    into.set(data.subarray(y * width + left, y * width + right), (y - box.y) * box.width + left - box.x);
  }
}
