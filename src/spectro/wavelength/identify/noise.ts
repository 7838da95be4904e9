import { asFloat64, MAD_TO_SIGMA, quantileInPlace, type Values } from '../../../numeric/index.js';

export const NOISE_BLOCK = 128;
/** Of the absolute value of a normal variable. */
const MEDIAN_PER_LOWER_QUARTILE = 2.117;
/** A second difference this many times the median one belongs to a line. */
const LINE_CONTRAST = 5;

function copyPositive(differences: Float64Array, scratch: Float64Array): number {
  let count = 0;
  for (let i = 0; i < differences.length; i++) if (differences[i] > 0) scratch[count++] = differences[i];
  return count;
}

/** Copies the positive differences that are more than `reach` from any above `limit`, and counts them. */
function copyQuiet(differences: Float64Array, limit: number, reach: number, scratch: Float64Array): number {
  let count = 0;
  for (let i = -reach, lastLine = -2 * reach - 1; i < differences.length; i++) {
    if (i + reach < differences.length && differences[i + reach] > limit) lastLine = i + reach;
    if (i >= 0 && i - lastLine > reach && differences[i] > 0) scratch[count++] = differences[i];
  }
  return count;
}

/** The median that the differences would have without lines. */
function quietMedian(differences: Float64Array, reach: number, scratch: Float64Array): number {
  const rough = quantileInPlace(scratch, copyPositive(differences, scratch), 0.25) * MEDIAN_PER_LOWER_QUARTILE;
  const count = copyQuiet(differences, LINE_CONTRAST * rough, reach, scratch);
  return count >= 30 ? quantileInPlace(scratch, count, 0.5) : rough;
}

/** Returns the largest size of a pixel that it met. */
function secondDifferences(flux: Float64Array, step: number, differences: Float64Array): number {
  let largest = 0;
  for (let i = step; i < flux.length - step; i++) {
    // Padding and bad pixels give 0 or NaN here, and are left out.
    differences[i] = Math.abs(2 * flux[i] - flux[i - step] - flux[i + step]);
    if (Math.abs(flux[i]) > largest) largest = Math.abs(flux[i]);
  }
  return largest;
}

/** The noise of one background pixel in each block, from second differences. */
export function noiseByBlock(flux: Values, fwhm: number): number[] {
  const differences = new Float64Array(flux.length);
  // Well-sampled arcs have often been resampled, which ties each pixel to the next.
  const largest = secondDifferences(asFloat64(flux), fwhm > 3.5 ? 2 : 1, differences);
  const scratch = new Float64Array(2 * NOISE_BLOCK);
  return Array.from({ length: Math.max(1, Math.round(flux.length / NOISE_BLOCK)) }, (_, block) => {
    const near = differences.subarray(Math.max(0, (block - 0.5) * NOISE_BLOCK), (block + 1.5) * NOISE_BLOCK);
    const sigma = (quietMedian(near, Math.ceil(fwhm / 2), scratch) * MAD_TO_SIGMA) / Math.sqrt(6);
    return Math.max(sigma || 0, 1e-6 * largest);
  });
}
