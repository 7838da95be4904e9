import type { Image } from '../../numeric/image.js';
import { centroidLine } from '../wavelength/centroid.js';
import type { PlacedSolution } from './layout.js';
import { columnsAt } from './pixel-map.js';

/** Arc lines measured in each rectified row of one slit. Line k of row r is at `r * wavelengths.length + k`. */
export interface LinesByRow {
  /** The detector x at which the solution puts the line, and at which it was found; NaN if it was not. */
  expected: Float32Array;
  measured: Float32Array;
  height: Float32Array;
}

/** Measures lines row by row in an arc from `straightenSlit`. A line counts if it is above `minHeight` and within `radius`. */
export function rowResiduals(
  { width, data }: Image,
  solution: PlacedSolution,
  wavelengths: readonly number[],
  { minHeight = 0, radius = Infinity } = {},
): LinesByRow {
  const { slit, rows, fwhm } = solution;
  const expected = columnsAt(solution, wavelengths);
  const measured = new Float32Array(expected.length).fill(NaN);
  const height = new Float32Array(expected.length).fill(NaN);
  for (let row = 0; row < rows.length; row++) {
    const flux = data.subarray(row * width, (row + 1) * width);
    for (let i = row * wavelengths.length, end = i + wavelengths.length; i < end; i++) {
      const line = expected[i] >= 0 ? centroidLine(flux, expected[i] - slit.start, fwhm) : undefined;
      if (!line || !(line.height > minHeight) || Math.abs(line.position + slit.start - expected[i]) > radius) continue;
      measured[i] = line.position + slit.start;
      height[i] = line.height;
    }
  }
  return { expected, measured, height };
}
