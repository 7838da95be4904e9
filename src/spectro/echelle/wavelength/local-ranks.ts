import type { Values } from '../../../numeric/index.js';

/** A line is compared with those in this share of a window around it. */
const NEIGHBOURHOOD = 1 / 4;

/**
 * For lines at rising positions, how many per `window` are stronger, judged from the neighbours alone, so that the
 * blaze and the lamp's colour drop out. Counting stops at `limit`.
 */
export function localRanks(positions: Values, strengths: Values, window: number, limit = Infinity): Float64Array {
  const reach = (window * NEIGHBOURHOOD) / 2;
  const most = limit * NEIGHBOURHOOD;
  const ranks = new Float64Array(positions.length);
  for (let i = 0; i < ranks.length; i++) {
    let stronger = 0.5;
    for (let k = i - 1; k >= 0 && stronger < most && positions[i] - positions[k] < reach; k--)
      if (strengths[k] >= strengths[i]) stronger++;
    for (let k = i + 1; k < ranks.length && stronger < most && positions[k] - positions[i] < reach; k++)
      if (strengths[k] > strengths[i]) stronger++;
    ranks[i] = stronger / NEIGHBOURHOOD;
  }
  return ranks;
}
