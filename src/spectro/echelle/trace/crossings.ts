import { median } from '../../../numeric/statistics.js';
import type { Strips } from './strips.js';

/** Where a strip crosses an order, or one line of an arc. */
export interface Crossing {
  x: number;
  y: number;
  /** Between the points of half light. */
  height: number;
  light: number;
}

/** A dip shallower than this share of a peak's light is a ripple on an order, not the gap between two. */
const LEAST_DIP = 0.25;
/** A hot row is one pixel high. */
const LEAST_HEIGHT = 1.25;

/** The lowest value on one side of a peak, up to a higher value or `reach` rows away. */
function valley(cut: Float32Array, peak: number, direction: number, reach: number): number {
  let lowest = cut[peak];
  for (let k = 1, y = peak + direction; k <= reach && y >= 0 && y < cut.length; k++, y += direction) {
    if (cut[y] > cut[peak] || (direction < 0 && cut[y] === cut[peak])) break;
    if (cut[y] < lowest) lowest = cut[y];
  }
  return lowest;
}

/** Where a profile first falls below `level`, going from `from`; NaN if it does not. */
export function fallsTo(profile: ArrayLike<number>, from: number, direction: number, level: number): number {
  for (let y = from + direction; y >= 0 && y < profile.length; y += direction) {
    if (profile[y] < level) return y - (direction * (level - profile[y])) / (profile[y - direction] - profile[y]);
  }
  return NaN;
}

function lowestNear(cut: Float32Array, peak: number, reach: number): number {
  let lowest = cut[peak];
  for (let y = Math.max(0, peak - reach); y <= Math.min(cut.length - 1, peak + reach); y++) {
    if (cut[y] < lowest) lowest = cut[y];
  }
  return lowest;
}

/** The peaks of each strip that rise `threshold` above the valleys on both sides, within a window of `window` rows. */
export function findCrossings({ x, cuts }: Strips, window: number, threshold: number): Crossing[] {
  const reach = Math.max(1, Math.floor(window / 2));
  const crossings: Crossing[] = [];
  cuts.forEach((raw, k) => {
    const cut = raw.map((value, y) =>
      y > 0 && y < raw.length - 1 ? (raw[y - 1] + 2 * value + raw[y + 1]) / 4 : value,
    );
    for (let y = 1; y < cut.length - 1; y++) {
      if (cut[y] <= cut[y - 1] || cut[y] < cut[y + 1]) continue;
      const below = valley(cut, y, -1, reach);
      if (cut[y] - below < threshold) continue;
      const base = Math.max(below, valley(cut, y, 1, reach));
      const rise = cut[y] - base;
      if (!(rise >= threshold && rise > 0) || rise < LEAST_DIP * (cut[y] - lowestNear(cut, y, reach))) continue;
      const [lower, upper] = [-1, 1].map((side) => fallsTo(cut, y, side, base + rise / 2));
      const [from, to] = [-1, 1].map((side) => fallsTo(raw, y, side, (base + raw[y]) / 2));
      if (to - from >= LEAST_HEIGHT && upper > lower) {
        crossings.push({ x: x[k], y: (lower + upper) / 2, height: upper - lower, light: rise * (upper - lower) });
      }
    }
  });
  return crossings;
}

/**
 * A tilted line that straddles two strips shows its top in one and its bottom in the other. This moves each crossing to
 * the centre of light of itself and those that it touches, and drops the fragments.
 */
export function joinFragments(crossings: readonly Crossing[], step: number): Crossing[] {
  const strips = new Map<number, Crossing[]>();
  for (const crossing of crossings) {
    if (!strips.has(crossing.x)) strips.set(crossing.x, []);
    strips.get(crossing.x)?.push(crossing);
  }
  return crossings.flatMap((own) => {
    const touches = ({ y, height }: Crossing): boolean =>
      Math.abs(y - own.y) < 0.55 * (height + own.height) && height < 4 * own.height;
    const parts = [own, ...[-step, step].flatMap((dx) => strips.get(own.x + dx)?.filter(touches) ?? [])];
    if (parts.some(({ light }) => light > 2 * own.light)) return [];
    const light = parts.reduce((total, part) => total + part.light, 0);
    const [x, y] = (['x', 'y'] as const).map(
      (key) => parts.reduce((total, part) => total + part[key] * part.light, 0) / light,
    );
    return { ...own, x, y };
  });
}

/** A median that favours the taller crossings, so that many specks do not outvote the orders. */
export function typicalHeight(crossings: readonly Crossing[]): number {
  const heights = Float64Array.from(crossings, ({ height }) => height).sort();
  let left = heights.reduce((area, height) => area + Math.sqrt(height), 0) / 2;
  return heights.find((height) => (left -= Math.sqrt(height)) <= 0) ?? median(heights);
}
