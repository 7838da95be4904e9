import type { Slot } from './arena.js';
import type { KernelName } from './module.js';
import { MEDIAN_SIZES, networkTable } from './sorting-network.js';
import { METHODS } from './stack.js';

// Sliding costs the window's size times its breadth for each pixel; beyond this, ranking is quicker.
const MOST_SLIDING_STEPS = 400;

/** `width` by `height` medians go to `out`, from `pixels` values at `tile`. The rows of both are `stride` values apart. */
interface StagedTile {
  tile: number;
  out: number;
  width: number;
  height: number;
  stride: number;
  pixels: number;
}

interface MedianMethod {
  kernel: KernelName;
  tileShape: [width: number, height: number];
  nanosecondsPerPixel: number;
  args(slot: Slot, staged: StagedTile): number[];
}

/** The quickest way to the medians of a window. All give the same values. */
export function chooseMedianMethod(radiusX: number, radiusY: number): MedianMethod {
  const [width, height] = [2 * radiusX + 1, 2 * radiusY + 1];
  const size = width * height;
  if (MEDIAN_SIZES.includes(size)) return stackOfShifts(width, size);
  const [length, breadth] = [Math.max(width, height), Math.min(width, height)];
  const alongX = width > height;
  const walk = ({ stride, ...covered }: StagedTile) =>
    alongX
      ? [4, 4 * stride, covered.width, covered.height, length, breadth]
      : [4 * stride, 4, covered.height, covered.width, length, breadth];
  if (size * breadth <= MOST_SLIDING_STEPS) {
    return {
      kernel: 'slidingMedian',
      tileShape: alongX ? [1024, 64] : [256, 256],
      nanosecondsPerPixel: 4 + (size * breadth) / 6,
      args: (slot, staged) => [staged.tile, staged.out, slot.reserve(32 * size + 16), ...walk(staged)],
    };
  }
  return {
    kernel: 'rankMedian',
    tileShape: [Math.max(64, 4 * radiusX), Math.max(64, 4 * radiusY)],
    nanosecondsPerPixel: 40 + 2 * breadth,
    args: (slot, staged) => [
      staged.tile,
      staged.out,
      slot.reserve(4096 + 17 * staged.pixels),
      ...walk(staged),
      staged.pixels,
    ],
  };
}

/** A small filter is a median stack of the tile, shifted to each place in the window. */
function stackOfShifts(windowWidth: number, size: number): MedianMethod {
  const scales = new Float32Array(size).fill(1);
  const network = networkTable(size);
  return {
    kernel: 'stack',
    tileShape: [512, 64],
    nanosecondsPerPixel: size / 4,
    args(slot, { tile, out, width, height, stride }) {
      const shifts = Int32Array.from(
        scales,
        (_, k) => tile + 4 * (Math.floor(k / windowWidth) * stride + (k % windowWidth)),
      );
      const pixels = (height - 1) * stride + width;
      const inputs = [slot.put(shifts), slot.put(scales), size, pixels, slot.put(network)];
      return [...inputs, slot.reserve(32 * size), out, slot.reserve(2 * pixels), METHODS.indexOf('median')];
    },
  };
}
