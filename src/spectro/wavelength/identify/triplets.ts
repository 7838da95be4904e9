import { evaluatePolynomial, polynomialOf } from '../../../numeric/index.js';
import type { Arc } from './arc.js';
import { fitDispersion, opticalWidths, varianceAt } from './dispersion-fit.js';

export const SEARCH_TERMS = 5;
/** The peaks that a seed is grown over, and how many of them count as bright. */
export const SEARCH_PEAKS = 40;
export const BRIGHT_PEAKS = 12;

/** Three peaks to try on three lines, with everything about them that does not depend on which lines. */
export interface Triplet {
  /** Indices into the arc's peaks, in rising position. */
  peaks: number[];
  /** The other peaks, in the order of growth. */
  order: number[];
  /** How far the middle peak may lie from a straight line through the outer two: one sigma, in pixels. */
  slack: number;
  /** Of the coefficients once all three are identified, in pixels squared. */
  covariance: Float64Array;
  /** Row-major: turns the three wavelengths into the coefficients. */
  gains: Float64Array;
}

/** Rounds of the search: how many of the most telling peaks each draws on, and how many neighbours a triplet spans. */
export const ROUNDS = [
  { peaks: 8, reach: 3 },
  { peaks: 16, reach: 3 },
  { peaks: 30, reach: 3 },
  { peaks: 12, reach: 5 },
];

/** The error of a match before blends are understood, in pixels. */
export function searchError(arc: Arc): number {
  return Math.hypot(0.15, 0.06 * arc.fwhm);
}

/** The triplets of each round that no earlier round had. Most arcs need only the first, so each is made when asked for. */
export function tripletsByRound(arc: Arc): (() => Triplet[])[] {
  const seen = new Set<string>();
  return ROUNDS.map(({ peaks, reach }) => {
    const chosen = [...arc.peaks.keys()].slice(0, peaks).sort((a, b) => arc.peaks[a].position - arc.peaks[b].position);
    const fresh: number[][] = [];
    for (let first = 0; first < chosen.length; first++) {
      for (let last = first + 2; last <= Math.min(first + reach, chosen.length - 1); last++) {
        for (let middle = first + 1; middle < last; middle++) {
          const three = [chosen[first], chosen[middle], chosen[last]];
          if (!seen.has(three.join())) fresh.push(three);
          seen.add(three.join());
        }
      }
    }
    let triplets: Triplet[] | undefined;
    return () => (triplets ??= fresh.map((three) => describeTriplet(arc, three, peaks)));
  });
}

function describeTriplet(arc: Arc, peaks: number[], drawnFrom: number): Triplet {
  const error = searchError(arc);
  const widths = opticalWidths(arc.domain.scale, SEARCH_TERMS - 1);
  const { centre, scale } = arc.domain;
  const prior = { mean: polynomialOf([0], centre, scale), widths, dispersion: 1 };
  const anchors = peaks.map((index) => ({ pixel: arc.peaks[index].position, wavelength: 0, error }));
  const fit = fitDispersion(anchors, prior, 1);
  // Near peaks come first, because they are predicted best; faint ones wait, because they tell least.
  const cost = (index: number) =>
    (varianceAt(fit, arc.peaks[index].position) + 1) * Math.max(1, (index + 1) / drawnFrom) ** 8;
  const order = [...arc.peaks.keys()]
    .slice(0, SEARCH_PEAKS)
    .filter((index) => !peaks.includes(index))
    .map((index) => ({ index, cost: cost(index) }))
    .sort((a, b) => a.cost - b.cost)
    .map(({ index }) => index);
  const slack = Math.sqrt(varianceAt(fitDispersion([anchors[0], anchors[2]], prior, 1), anchors[1].pixel) + error ** 2);
  const { covariance } = fit;
  const gains = Float64Array.from({ length: 3 * SEARCH_TERMS }, (_, i) => {
    const row = SEARCH_TERMS * Math.floor(i / 3);
    const coefficients = [...covariance.subarray(row, row + SEARCH_TERMS)];
    return evaluatePolynomial(polynomialOf(coefficients, centre, scale), anchors[i % 3].pixel) / error ** 2;
  });
  return { peaks, order, slack, covariance, gains };
}
