import { MAD_TO_SIGMA, quantileInPlace, type Values } from '../../../numeric/index.js';

export const NOISE_BLOCK = 128;
/** Of the absolute value of a normal variable. */
const MEDIAN_PER_LOWER_QUARTILE = 2.117;
/** A second difference this many times the median one belongs to a line. */
const LINE_CONTRAST = 5;

/** The median that the differences would have without lines. */
function quietMedian(differences: Float64Array, reach: number, scratch: Float64Array): number {
  let count = 0;
  for (const difference of differences) if (difference > 0) scratch[count++] = difference;
  const rough = quantileInPlace(scratch, count, 0.25) * MEDIAN_PER_LOWER_QUARTILE;
  count = 0;
  for (let ahead = 0, lastLine = -Infinity; ahead < differences.length + reach; ahead++) {
    if (differences[ahead] > LINE_CONTRAST * rough) lastLine = ahead;
    if (ahead - lastLine > 2 * reach && differences[ahead - reach] > 0) scratch[count++] = differences[ahead - reach];
  }
  return count >= 30 ? quantileInPlace(scratch, count, 0.5) : rough;
}

/** The noise of one background pixel in each block, from second differences. */
export function noiseByBlock(flux: Values, fwhm: number): number[] {
  // Well-sampled arcs have often been resampled, which ties each pixel to the next.
  const step = fwhm > 3.5 ? 2 : 1;
  const differences = new Float64Array(flux.length);
  let largest = 0;
  for (let i = step; i < flux.length - step; i++) {
    // Padding and bad pixels give 0 or NaN here, and are left out.
    differences[i] = Math.abs(2 * flux[i] - flux[i - step] - flux[i + step]);
    if (Math.abs(flux[i]) > largest) largest = Math.abs(flux[i]);
  }
  const scratch = new Float64Array(2 * NOISE_BLOCK);
  return Array.from({ length: Math.max(1, Math.round(flux.length / NOISE_BLOCK)) }, (_, block) => {
    const near = differences.subarray(Math.max(0, (block - 0.5) * NOISE_BLOCK), (block + 1.5) * NOISE_BLOCK);
    const sigma = (quietMedian(near, Math.ceil(fwhm / 2), scratch) * MAD_TO_SIGMA) / Math.sqrt(6);
    return Math.max(sigma || 0, 1e-6 * largest);
  });
}
