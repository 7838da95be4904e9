import { asFloat64, type Values } from '../../../numeric/index.js';

/** A line is compared with those in this share of a window around it. */
const NEIGHBOURHOOD = 1 / 4;

/**
 * For lines at rising positions, how many per `window` are stronger, judged from the neighbours alone, so that the
 * blaze and the lamp's colour drop out. Counting stops at `limit`.
 */
export function localRanks(positions: Values, strengths: Values, window: number, limit = Infinity): Float64Array {
  const ranks = new Float64Array(positions.length);
  fillRanks(ranks, asFloat64(positions), asFloat64(strengths), (window * NEIGHBOURHOOD) / 2, limit * NEIGHBOURHOOD);
  return ranks;
}

function fillRanks(ranks: Float64Array, positions: Float64Array, strengths: Float64Array, reach: number, most: number) {
  for (let i = 0; i < ranks.length; i++) {
    let stronger = 0.5;
    for (let k = i - 1; k >= 0 && stronger < most && positions[i] - positions[k] < reach; k--)
      if (strengths[k] >= strengths[i]) stronger++;
    for (let k = i + 1; k < ranks.length && stronger < most && positions[k] - positions[i] < reach; k++)
      if (strengths[k] > strengths[i]) stronger++;
    ranks[i] = stronger / NEIGHBOURHOOD;
  }
}
