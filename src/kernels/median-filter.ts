import type { Slot } from './arena.js';
import { checkImage, checkInteger, type Pixels } from './checks.js';
import { chooseMedianMethod } from './median-methods.js';
import { runJob, type PoolOption, type Task } from './job.js';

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
  const method = chooseMedianMethod(reachX, reachY);
  const [tileWidth, tileHeight] = method.tileShape;
  const columns = Math.ceil(width / tileWidth);

  function stage(index: number, slot: Slot): Task {
    const x = (index % columns) * tileWidth;
    const y = Math.floor(index / columns) * tileHeight;
    const box = { x, y, width: Math.min(tileWidth, width - x), height: Math.min(tileHeight, height - y) };
    const covered = { width: wholeVectors(box.width), height: wholeVectors(box.height) };
    const padded = {
      x: x - reachX,
      y: y - reachY,
      width: covered.width + 2 * reachX,
      height: covered.height + 2 * reachY,
    };
    const pixels = padded.width * padded.height;
    const tile = slot.reserve(4 * pixels);
    const out = slot.reserve(4 * padded.width * covered.height);
    cutOut(image, padded, slot.view(Float32Array, tile, pixels));
    return {
      args: method.args(slot, { ...covered, tile, out, stride: padded.width, pixels }),
      collect() {
        for (let row = 0; row < box.height; row++) {
          result.set(slot.view(Float32Array, out + 4 * row * padded.width, box.width), (y + row) * width + x);
        }
      },
    };
  }

  const tasks = columns * Math.ceil(height / tileHeight);
  runJob({ kernel: method.kernel, tasks, nanoseconds: result.length * method.nanosecondsPerPixel, stage }, pool);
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
