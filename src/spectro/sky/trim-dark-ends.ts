import { clamp } from '../../numeric/statistics.js';
import { Flag } from '../detector/mask.js';
import type { Cutout } from '../slits/cutout.js';

const DARK_SHARE = 0.92;
const FULL_SHARE = 0.995;
const SIGMA = 5;
/** The sky is judged by how it changes over this many columns: by its lines, which a star's halo does not have. */
const LAG = 5;
/** The most of the slit that either end can lose. */
const MAX_SHARE = 0.3;
/** On a shorter slit a bright star's wings are in the median, and the true sky would look dark beside it. */
const MIN_ROWS = 100;

/**
 * Flags the rows at each end of a slit in which the sky is clearly fainter than `sky`: a vignetted end that no
 * flat has corrected, or one that moved after the flat was taken. They would bend the fit of the sky.
 */
export function trimDarkEnds({ columns, rows, data, floor, shot, mask }: Cutout, sky: Float32Array): void {
  if (rows < MIN_ROWS) return;
  /** The most that the row's transmission can be, at so many sigma; NaN for a row that is flagged already. */
  const transmission = (row: number, sigma: number): number => {
    let seen = 0;
    let expected = 0;
    let usable = 0;
    for (let i = row, j = row + LAG * rows; j < data.length; i += rows, j += rows) {
      if ((mask[i] | mask[j]) !== 0) continue;
      usable++;
      const variance = 2 * floor[i] + shot[i] * Math.abs(sky[i] + sky[j]);
      const change = sky[j] - sky[i];
      const reach = Math.abs(change) + 4 * Math.sqrt(variance);
      // The sky's own noise is in `change` but not in the row, and would make every row look dark.
      if (change * change < variance) continue;
      seen += (change * (change + clamp(data[j] - data[i] - change, -reach, reach))) / variance;
      expected += (change * change) / variance;
    }
    if (usable < columns / 20) return NaN;
    return expected > 0 ? seen / expected + sigma / Math.sqrt(expected) : Infinity;
  };
  for (const [end, step] of [
    [0, 1],
    [rows - 1, -1],
  ]) {
    let dark = false;
    for (let row = end; Math.abs(row - end) < MAX_SHARE * rows; row += step) {
      // An end that is dark is followed until the light has come back in full.
      const shortfall: number = dark ? transmission(row, 1) - FULL_SHARE : transmission(row, SIGMA) - DARK_SHARE;
      if (shortfall >= 0) break;
      dark ||= shortfall < 0;
      for (let column = 0; dark && column < columns; column++) mask[column * rows + row] |= Flag.outsideSlit;
    }
  }
}
