import { measureResponse } from '../src/spectro/index.js';
import { blaze, cutOff, EXPOSURE, observe, rippled, starTable, worstError } from '../test/support/standard-star.js';

const SEEDS = [1, 2, 3, 4, 5];

function worstPercent(truth: typeof blaze, bin: number): string {
  const responses = SEEDS.map((seed) => measureResponse(observe(truth, { seed }), starTable(bin), EXPOSURE).response);
  return `${(100 * Math.max(...responses.map((response) => worstError(response, truth, 4670, 8330)))).toFixed(2)}%`;
}

console.table(
  [50, 16, 2].map((bin) => ({
    bin,
    smooth: worstPercent(blaze, bin),
    cutOffs: worstPercent(cutOff, bin),
    ripple: worstPercent(rippled, bin),
  })),
);
