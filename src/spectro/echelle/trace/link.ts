import { median, quantile } from '../../../numeric/statistics.js';
import type { Crossing } from './crossings.js';
import { fitFamily, parabolicFamily, rowThrough, type Chain, type Family } from './family.js';

export interface Linked {
  family: Family;
  /** By rising row. */
  chains: Chain[];
  /** How many times more often crossings share a curve than lie just beside each other's: 1 by chance. */
  contrast: number;
  /** The pairs of crossings that share a curve, beyond chance. */
  pairs: number;
}

type Size = Pick<Family, 'width' | 'height'>;

const STEEPEST = 0.45;
const SEED_POINTS = 350;
/** The most crossings that are used while the family grows. */
const GROWTH_POINTS = 2500;
const JUDGED_POINTS = 10_000;

/** Tries every parabola on the crossings of a patch, and keeps the one that piles them up best. */
function seedFamily(
  patch: readonly Crossing[],
  frame: Omit<Family, 'coefficients'>,
  reach: number,
  tolerance: number,
): Family {
  const bin = Math.max(tolerance, reach / 150);
  const t = Float64Array.from(patch, ({ x }) => (x - frame.pivot) / reach);
  const [slopes, bends] = [Math.ceil((STEEPEST * reach) / bin), Math.ceil((0.5 * reach * reach) / frame.width / bin)];
  const lowest = Math.min(...patch.map(({ y }) => y));
  const rows = Float64Array.from(patch, ({ y }) => (y - lowest) / bin + slopes + bends + 2);
  const counts = new Int32Array(Math.ceil(Math.max(...rows)) + slopes + bends + 6);
  let best = { score: -1, slope: 0, bend: 0 };
  for (let bend = -bends; bend <= bends; bend++) {
    for (let slope = -slopes; slope <= slopes; slope++) {
      const score = pileUp(rows, t, slope, bend, counts);
      if (score > best.score) best = { score, slope, bend };
    }
  }
  return parabolicFamily(frame, (best.slope * bin) / reach, (best.bend * bin) / reach ** 2);
}

/** The sharpness of the histogram of rows. Differences make it blind to the outline of the patch. */
function pileUp(rows: Float64Array, t: Float64Array, slope: number, bend: number, counts: Int32Array): number {
  counts.fill(0);
  for (let i = 0; i < rows.length; i++) counts[(rows[i] - t[i] * (slope + bend * t[i])) | 0]++;
  let score = 0;
  for (let k = 3; k < counts.length; k++) {
    const step = counts[k] + counts[k - 1] - counts[k - 2] - counts[k - 3];
    score += step * step;
  }
  return score;
}

function placeOn(family: Family, crossings: readonly Crossing[]): { row: number; crossing: Crossing }[] {
  return crossings
    .map((crossing) => ({ row: rowThrough(family, crossing.x, crossing.y), crossing }))
    .sort((a, b) => a.row - b.row);
}

/** Gathers the crossings that share a curve, the densest gathering first. */
function chainsOf(family: Family, crossings: readonly Crossing[], tolerance: number): Chain[] {
  const placed = placeOn(family, crossings);
  let [from, to] = [0, 0];
  const windows = placed.map(({ row }, at) => {
    while (placed[from].row < row - tolerance) from++;
    while (to < placed.length && placed[to].row <= row + tolerance) to++;
    return { at, from, to };
  });
  const taken = new Uint8Array(placed.length);
  const chains: Chain[] = [];
  for (const window of windows.sort((a, b) => b.to - b.from - (a.to - a.from))) {
    if (taken[window.at] || window.to - window.from < 2) continue;
    const row = placed[(window.from + window.to - 1) >> 1].row;
    const points: Chain['points'] = [];
    for (const side of [-1, 1]) {
      const first = ((window.from + window.to - 1) >> 1) + (side + 1) / 2;
      for (let i = first; i >= 0 && i < placed.length && Math.abs(placed[i].row - row) < 3 * tolerance; i += side) {
        const { x, y } = placed[i].crossing;
        if (!taken[i] && Math.abs(placed[i].row - row) < 1.5 * tolerance) points.push({ x, y, error: tolerance / 2 });
        taken[i] = 1;
      }
    }
    if (points.length >= 2) chains.push({ row, points });
  }
  return chains.sort((a, b) => a.row - b.row);
}

function judgeLinks(
  family: Family,
  crossings: readonly Crossing[],
  tolerance: number,
): Pick<Linked, 'contrast' | 'pairs'> {
  const placed = placeOn(family, crossings);
  // Neighbouring crossings of one long blob line up with anything, so only distant pairs are evidence.
  const apart = family.width / 12;
  let [near, chance] = [0, 0];
  placed.forEach(({ row, crossing }, at) => {
    for (let i = at - 1; i >= 0 && row - placed[i].row < 3 * tolerance; i--) {
      if (Math.abs(placed[i].crossing.x - crossing.x) < apart) continue;
      if (row - placed[i].row < tolerance) near++;
      else chance += 0.5;
    }
  });
  return { contrast: near / (chance + 2), pairs: near - chance };
}

function thinned(crossings: readonly Crossing[], most: number): readonly Crossing[] {
  // The golden ratio keeps the choice from beating with the orders.
  return crossings.filter((_, i) => (i * 0.6180339887) % 1 < most / crossings.length);
}

function growFamily(crossings: readonly Crossing[], size: Size, seedY: number, tolerance: number): Family | undefined {
  const band = crossings.filter(({ y }) => Math.abs(y - seedY) < size.height / 6);
  const pivot = median(band.map(({ x }) => x));
  let reach = size.width / 5;
  const patch = crossings
    .filter(({ x }) => Math.abs(x - pivot) <= reach)
    .sort((a, b) => Math.abs(a.y - seedY) - Math.abs(b.y - seedY))
    .filter(({ y }, rank) => rank < SEED_POINTS && (rank < 100 || Math.abs(y - seedY) < size.height / 6));
  if (patch.length < 4) return undefined;
  let span = Math.max(size.height / 16, ...patch.map(({ y }) => Math.abs(y - seedY)));
  let family = seedFamily(patch, { ...size, pivot }, reach, tolerance);
  const sample = thinned(crossings, GROWTH_POINTS);
  for (let settled = 0; settled < 2; span *= 1.3, reach *= 1.18) {
    const near = sample.filter(({ x, y }) => Math.abs(x - pivot) <= reach && Math.abs(y - seedY) <= span);
    family = fitFamily(family, chainsOf(family, near, tolerance)).family;
    if (near.length === sample.length) settled++;
  }
  return family;
}

/**
 * Finds the family of curves on which the crossings line up, growing outward from a patch. No crossing need touch
 * another, so the separate lines of an arc link as well as a flat's unbroken orders do.
 */
export function linkCrossings(crossings: readonly Crossing[], size: Size, tolerance: number): Linked | undefined {
  const ys = crossings.map(({ y }) => y);
  let best: Omit<Linked, 'chains'> | undefined;
  for (const share of [0.5, 0.25, 0.75]) {
    const family = growFamily(crossings, size, quantile(ys, share), tolerance);
    if (!family?.coefficients.every(Number.isFinite)) continue;
    const judged = judgeLinks(family, thinned(crossings, JUDGED_POINTS), tolerance);
    if (!best || judged.pairs > best.pairs) best = { family, ...judged };
    if (best.contrast > 30) break;
  }
  return best && { ...best, chains: chainsOf(best.family, crossings, tolerance) };
}
