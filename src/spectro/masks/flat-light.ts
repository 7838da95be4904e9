import type { Image } from '../../numeric/image.js';
import { evaluatePolynomial } from '../../numeric/polynomial.js';
import { clamp, median, quantile, type Values } from '../../numeric/statistics.js';
import type { Slit } from '../slits/slit.js';
import type { CrossCuts } from '../slits/trace-edge.js';

/** A mask's flat, averaged in blocks of columns. */
export interface FlatCuts extends CrossCuts {
  block: number;
  width: number;
  height: number;
  /** Of one value of a cut, where there is no light. */
  noise: number;
}

/** A spectrum ends where the flat falls below this share of its peak. */
const DARK_SHARE = 0.01;

/** Sets element `y` of each profile from the row that begins at `first`. */
function averageBlocks(data: Float32Array, first: number, block: number, profiles: Float64Array[], y: number): void {
  for (let k = 0; k < profiles.length; k++) {
    let total = 0;
    let count = 0;
    for (let i = first + k * block, end = i + block; i < end; i++) {
      if (Number.isNaN(data[i])) continue;
      total += data[i];
      count++;
    }
    profiles[k][y] = total / count;
  }
}

export function cutFlat({ width, height, data, floor }: Image & { floor: Float32Array }): FlatCuts {
  const block = clamp(Math.round(width / 128), 4, 24);
  const centres = Array.from({ length: Math.floor(width / block) }, (_, k) => (k + 0.5) * block - 0.5);
  const profiles = centres.map(() => new Float64Array(height));
  for (let y = 0; y < height; y++) averageBlocks(data, y * width, block, profiles, y);
  const middle = (height >> 1) * width;
  const noise = Math.sqrt(median(floor.subarray(middle, middle + width)) / block);
  return { centres, profiles, block, width, height, noise };
}

export function cutAt({ block, centres }: FlatCuts, x: number): number {
  return clamp(Math.floor(x / block), 0, centres.length - 1);
}

/** The level in the middle half of a slit in each cut; zero where that is off the detector. */
export function lightAlong(cuts: FlatCuts, { lower, upper }: Pick<Slit, 'lower' | 'upper'>): number[] {
  return cuts.centres.map((x, k) => {
    const low = Math.max(0, evaluatePolynomial(lower, x));
    const high = Math.min(cuts.height - 1, evaluatePolynomial(upper, x));
    if (!(high > low)) return 0;
    const at = (share: number): number => cuts.profiles[k][Math.round(low + share * (high - low))];
    return median([at(0.25), at(0.4), at(0.5), at(0.6), at(0.75)]) || 0;
  });
}

/** The columns `[start, end)` that the flat lights without a break on either side of those in `core`. */
export function litSpan(cuts: FlatCuts, light: readonly number[], core: readonly [number, number]): [number, number] {
  let [first, last] = core.map((x) => cutAt(cuts, x));
  const dark = Math.max(DARK_SHARE * quantile(light.slice(first, last + 1), 1), 3 * cuts.noise);
  while (first > 0 && light[first - 1] > dark) first--;
  while (last < light.length - 1 && light[last + 1] > dark) last++;
  return [first * cuts.block, last === light.length - 1 ? cuts.width : (last + 1) * cuts.block];
}

/** The column between two others at which the flat is dimmest, and its level there. */
export function dimmestBetween(cuts: FlatCuts, light: readonly number[], from: number, to: number): [number, number] {
  let dimmest = cutAt(cuts, from);
  for (let k = dimmest; k <= cutAt(cuts, to); k++) if (light[k] < light[dimmest]) dimmest = k;
  return [Math.round(clamp(cuts.centres[dimmest], from, to)), light[dimmest]];
}

/** The first and last index of each stretch above `level` that is long enough. */
export function runsAbove(values: Values, level: number, shortest: number): [number, number][] {
  const runs: [number, number][] = [];
  for (let first = 0; first < values.length; first++) {
    let end = first;
    while (end < values.length && values[end] > level) end++;
    if (end - first >= shortest) runs.push([first, end - 1]);
    first = end;
  }
  return runs;
}
