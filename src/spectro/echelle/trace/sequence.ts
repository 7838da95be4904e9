import { evaluatePolynomial, fitPolynomial, fitPolynomialRobust } from '../../../numeric/polynomial.js';
import { clamp, median, quantile } from '../../../numeric/statistics.js';
import type { Chain } from './family.js';

export interface NumberedChain extends Chain {
  index: number;
}

/** Chains with support enough to be orders wherever they lie. The others must fall into step with these. */
export function firmChains(chains: readonly Chain[], height: number): Chain[] {
  const counts = chains.map(({ points }) => points.length);
  const least = Math.max(4, 0.25 * quantile(counts, 0.85));
  return chains.filter(
    ({ row, points }, k) =>
      counts[k] >= least &&
      !chains.some((other) => Math.abs(other.row - row) < 0.8 * height && other.points.length > points.length),
  );
}

const gapsOf = (chains: readonly Chain[]): number[] => chains.slice(1).map(({ row }, k) => row - chains[k].row);

/** Parts the chains of a spectrograph with two fibres or decker openings, whose gaps are short and long by turns. */
export function partPairs(chains: readonly Chain[]): Chain[][] {
  const gaps = gapsOf(chains);
  const isShort = (k: number): boolean => [k - 1, k + 1].every((j) => !(gaps[j] < 1.15 * gaps[k]));
  const short = gaps.flatMap((_, k) => (isShort(k) ? [k] : []));
  if (short.length < 3 || 2 * short.length < 0.8 * chains.length) return [[...chains]];
  return [short.map((k) => chains[k]), short.map((k) => chains[k + 1])];
}

/** Counts the orders in each gap, from a spacing that changes smoothly across the frame. */
export function numberChains(chains: readonly Chain[]): NumberedChain[] {
  const gaps = gapsOf(chains);
  const middles = gaps.map((gap, k) => chains[k].row + gap / 2);
  let spacings = gaps.map((_, k) => {
    const first = clamp(k - 3, 0, Math.max(0, gaps.length - 7));
    const near = gaps.slice(first, first + 7).sort((a, b) => a - b);
    return near[Math.floor((near.length - 1) / 2.5)];
  });
  const steps = (): number[] => gaps.map((gap, k) => Math.max(1, Math.round(gap / spacings[k])));
  for (let pass = 0; pass < 2 && gaps.length >= 4; pass++) {
    const logs = steps().map((step, k) => Math.log(gaps[k] / step));
    const { polynomial } = fitPolynomialRobust(middles, logs, gaps.length >= 10 ? 2 : 1, { minScatter: 0.01 });
    spacings = middles.map((middle) => Math.exp(evaluatePolynomial(polynomial, middle)));
  }
  // A ghost parts one gap into two that add up to a whole number of orders, though neither is one.
  const misfit = (gap: number, k: number): number =>
    Math.abs(gap / spacings[k] - Math.max(1, Math.round(gap / spacings[k])));
  const ghost = gaps.findIndex(
    (gap, k) => misfit(gap, k) > 0.2 && misfit(gaps[k + 1], k) > 0.2 && misfit(gap + gaps[k + 1], k) < 0.12,
  );
  if (gaps.length >= 5) {
    if (ghost >= 0) return numberChains(chains.toSpliced(ghost + 1, 1));
    if (misfit(gaps[0], 0) > 0.35) return numberChains(chains.slice(1));
    if (misfit(gaps[gaps.length - 1], gaps.length - 1) > 0.35) return numberChains(chains.slice(0, -1));
  }
  const counted = steps();
  let index = 0;
  return chains.map((chain, k) => ({ ...chain, index: (index += k > 0 ? counted[k - 1] : 0) }));
}

/** Where the nearest known orders put another, and their spacing there. */
function predictOrder(known: readonly NumberedChain[], index: number): { row: number; spacing: number } {
  const near = known.toSorted((a, b) => Math.abs(a.index - index) - Math.abs(b.index - index)).slice(0, 8);
  const [indices, rows] = [near.map((chain) => chain.index), near.map(({ row }) => row)];
  const fit = fitPolynomial(indices, rows, near.length >= 4 ? 2 : 1);
  const at = (place: number): number => evaluatePolynomial(fit, place);
  return { row: at(index), spacing: at(index + 0.5) - at(index - 0.5) };
}

/** Asks `look` for the orders that are missing between the known ones, and beyond them until three in a row are absent. */
export function completeSequence(
  chains: readonly NumberedChain[],
  look: (row: number, spacing: number) => Chain | undefined,
): NumberedChain[] {
  const known = [...chains];
  if (known.length < 3) return known;
  const tryIndex = (index: number): boolean => {
    const { row, spacing } = predictOrder(known, index);
    const found = spacing > 2 ? look(row, spacing) : undefined;
    if (found) known.push({ ...found, index });
    return found !== undefined;
  };
  const [first, last] = [chains[0].index, chains[chains.length - 1].index];
  for (let index = first; index < last; index++) if (!chains.some((chain) => chain.index === index)) tryIndex(index);
  for (const side of [-1, 1]) {
    for (let index = (side < 0 ? first : last) + side, misses = 0; misses < 3; index += side) {
      misses = tryIndex(index) ? 0 : misses + 1;
    }
  }
  return known.sort((a, b) => a.index - b.index);
}

/**
 * The index of the lowest place on the detector where an order could lie, lit or not. Counting from there keeps the
 * numbers when the first order is too faint. `shift` takes a row to the middle column.
 */
export function lowestPlace(known: readonly NumberedChain[], shift: number): number {
  let { index } = known[0];
  if (known.length < 3) return index;
  const usual = median(gapsOf(known));
  for (;;) {
    const { row, spacing } = predictOrder(known, index - 1);
    // No round share of the spacing, at which a regular layout would put an order right on the limit.
    if (!(spacing > 0.1 * usual && row + shift > 0.37 * spacing)) return index;
    index--;
  }
}
