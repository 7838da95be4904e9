import { addPolynomials, evaluatePolynomial, fitPolynomialBestDegree, polynomialOf } from '../../numeric/polynomial.js';
import { argMax, intervalOf } from '../../numeric/index.js';
import type { Mark } from './arc-strips.js';
import { columnOf, type LineCurve } from './line-curve.js';

/** The peaks of an identified arc, catalogued or not, to be looked for in the other slits. */
export interface Pattern {
  curve: LineCurve;
  /** The brightest first. */
  wavelengths: number[];
}

export interface Placement {
  curve: LineCurve;
  /** The marks that the pattern explains, in rising position. */
  marks: Mark[];
  logOdds: number;
}

const MAX_LINES = 50;
/** How much the dispersion may differ between two slits. */
const MAX_STRETCH = 0.08;
const BIN = 2;
const TRIED_VOTES = 4;
const TOLERANCE = 1.2;
const ACCEPTED_LOG_ODDS = 10;

function castVotes(votes: Int32Array, marks: Float64Array, offset: number): void {
  for (let k = 0; k < marks.length; k++) votes[(marks[k] - offset) | 0]++;
}

/** Among equals, the least stretch wins. */
function keepBest(votes: Int32Array, stretch: number, best: Float64Array, stretches: Float64Array): void {
  const cost = Math.abs(stretch - 1);
  for (let bin = 1; bin < votes.length; bin++) {
    const score = votes[bin - 1] + votes[bin] - cost;
    if (score <= best[bin]) continue;
    best[bin] = score;
    stretches[bin] = stretch;
  }
}

/** The shifts and stretches at which most lines fall on marks: a cross-correlation of the two lists. */
function bestVotes(offsets: readonly number[], positions: readonly number[]): { x: number; stretch: number }[] {
  const reach = Math.max(...offsets.map(Math.abs), 50);
  const origin = positions[0] - 1.1 * reach - BIN;
  const bins = Math.ceil((positions[positions.length - 1] + 1.1 * reach - origin) / BIN) + 2;
  const [best, stretches] = [new Float64Array(bins), new Float64Array(bins)];
  const votes = new Int32Array(bins);
  const marks = Float64Array.from(positions, (position) => (position - origin) / BIN);
  const steps = Math.ceil((MAX_STRETCH * reach) / (1.5 * BIN));
  for (let step = -steps; step <= steps; step++) {
    const stretch = 1 + (MAX_STRETCH * step) / steps;
    votes.fill(0);
    for (const offset of offsets) castVotes(votes, marks, (stretch * offset) / BIN);
    keepBest(votes, stretch, best, stretches);
  }
  return Array.from({ length: TRIED_VOTES }, () => {
    const bin = argMax(best);
    best.fill(0, Math.max(0, bin - 4), bin + 5);
    return { x: origin + bin * BIN, stretch: stretches[bin] };
  });
}

/** Pairs lines with marks and bends the curve to them, reaching a little further each time. */
function grow(start: LineCurve, wavelengths: readonly number[], marks: readonly Mark[]): Placement | undefined {
  const positions = marks.map(({ position }) => position);
  const pairsOf = (curve: LineCurve, toleranceAt: (x: number) => number) =>
    wavelengths.flatMap((wavelength) => {
      const x = columnOf(curve, wavelength);
      const k = intervalOf(positions, x);
      const mark = marks[x - positions[k] < positions[k + 1] - x ? k : k + 1];
      return Math.abs(mark.position - x) < toleranceAt(x) ? [{ wavelength, mark }] : [];
    });
  let curve = start;
  let pairs = pairsOf(curve, () => 1.5 * BIN);
  for (let pass = 0; pass < 5; pass++) {
    if (pairs.length < 4) return undefined;
    const { polynomial } = fitPolynomialBestDegree(
      pairs.map(({ wavelength }) => wavelength),
      pairs.map(({ wavelength, mark }) => mark.position - columnOf(start, wavelength)),
      { minDegree: 1, maxDegree: pairs.length > 15 ? 3 : 2, minScatter: 0.2, penalty: 12 },
    );
    curve = { ...start, polynomial: addPolynomials(start.polynomial, polynomial) };
    const held = pairs.map(({ mark }) => mark.position);
    const [low, high] = [Math.min(...held), Math.max(...held)];
    pairs = pairsOf(curve, (x) => TOLERANCE + (pass < 4 ? 0.015 * Math.max(0, low - x, x - high) : 0));
  }
  const [first, last] = [positions[0] - 2, positions[positions.length - 1] + 2];
  const inReach = wavelengths.filter((w) => columnOf(curve, w) > first && columnOf(curve, w) < last).length;
  const explained = [...new Set(pairs.map(({ mark }) => mark))].sort((a, b) => a.position - b.position);
  // Two of the pairs went into the shift and the stretch, and prove nothing.
  const [hits, trials] = [explained.length - 2, Math.max(inReach, explained.length) - 2];
  const chance = Math.min(0.5, (2 * TOLERANCE * marks.length) / (last - first));
  const share = Math.min(0.95, hits / trials);
  if (hits < 2 || share < Math.max(0.35, chance)) return undefined;
  const logOdds = hits * Math.log(share / chance) + (trials - hits) * Math.log((1 - share) / (1 - chance));
  return { curve, marks: explained, logOdds };
}

/** Where a pattern lies among the marks of another slit, if it clearly does. */
export function placePattern({ curve, wavelengths }: Pattern, marks: readonly Mark[]): Placement | undefined {
  if (marks.length < 4) return undefined;
  const centre = columnOf(curve, curve.anchor);
  const positions = marks.map(({ position }) => position);
  let best: Placement | undefined;
  // A faint slit shows only the brightest lines, and one at the side of the detector only some of them.
  for (const count of new Set([Math.min(MAX_LINES, Math.ceil(1.5 * marks.length)), MAX_LINES])) {
    const lines = wavelengths.slice(0, count);
    for (const { x, stretch } of bestVotes(
      lines.map((w) => columnOf(curve, w) - centre),
      positions,
    )) {
      const origin = { ...curve.polynomial, coefficients: [0] };
      const stretched = addPolynomials(origin, curve.polynomial, stretch);
      const shift = polynomialOf([x - evaluatePolynomial(stretched, curve.anchor)]);
      const placement = grow({ ...curve, polynomial: addPolynomials(stretched, shift) }, lines, marks);
      if (placement && placement.logOdds > (best?.logOdds ?? ACCEPTED_LOG_ODDS)) best = placement;
      if (best && best.marks.length > 0.7 * marks.length) return best;
    }
  }
  return best;
}
