import {
  addPolynomials,
  evaluatePolynomial,
  fitPolynomial,
  fitPolynomialRobust,
  polynomialOf,
  rebasePolynomial,
  solvePolynomial,
} from '../../numeric/polynomial.js';
import { clamp, rms } from '../../numeric/statistics.js';
import { evaluateSurface, type Surface } from '../../numeric/surface.js';
import type { Frame } from '../detector/frame.js';
import { detectorY, middleColumn, slitLength } from '../slits/slit.js';
import { centroidLine } from '../wavelength/centroid.js';
import type { SlitSolution } from '../wavelength/slit-solution.js';

/** Where the lines of one row of a slit lie, less where the slit's solution puts them. */
export interface RowResiduals {
  s: number;
  /** The column of each line that was found, its residual in pixels, and its height. */
  x: number[];
  residuals: number[];
  heights: number[];
}

const EDGE_MARGIN = 1.5;
const MAX_POWER = 10;
const ROWS_PER_POWER = 4;

/** Measures lines of known wavelength in each row of a slit, on the detector's own pixels. */
export function measureRows(
  frame: Frame,
  { slit, tilt, dispersion, fwhm }: SlitSolution,
  wavelengths: readonly number[],
): RowResiduals[] {
  const columns = wavelengths
    .map((w) => solvePolynomial(dispersion, w, slit.start, slit.end - 1))
    .filter(Number.isFinite);
  const reach = Math.floor(slitLength(slit) / 2 - EDGE_MARGIN);
  return Array.from({ length: Math.max(0, 2 * reach + 1) }, (_, k) => {
    const row: RowResiduals = { s: k - reach, x: [], residuals: [], heights: [] };
    for (const u of columns) {
      const near = u + evaluateSurface(tilt, u, row.s);
      const exact = detectorY(slit, near, row.s);
      const y = Math.round(exact);
      if (y < 0 || y >= frame.height) continue;
      const expected = u + evaluateSurface(tilt, near, row.s + y - exact);
      const line = centroidLine(frame.data.subarray(y * frame.width, (y + 1) * frame.width), expected, fwhm);
      if (!line) continue;
      row.x.push(expected);
      row.residuals.push(line.position - expected);
      row.heights.push(line.height);
    }
    return row;
  });
}

/** How well solutions describe an arc or a sky: the rms in pixels, over all rows, of the lines about their places. */
export function distortionRms(
  frame: Frame,
  solutions: readonly SlitSolution[],
  wavelengths: readonly number[],
): number {
  return rms(
    solutions.flatMap((solution) => measureRows(frame, solution, wavelengths).flatMap(({ residuals }) => residuals)),
  );
}

/** The tilt with each row's own zero point and scale worked in, as finely as a polynomial along the slit can hold them. */
export function tiltByRow(frame: Frame, solution: SlitSolution, wavelengths: readonly number[]): Surface {
  const { slit, tilt } = solution;
  const [centre, scale] = [middleColumn(slit), (slit.end - slit.start) / 2];
  const rows = measureRows(frame, solution, wavelengths)
    .filter(({ x }) => x.length >= 4)
    .map(({ s, x, residuals, heights }) => {
      const { polynomial } = fitPolynomialRobust(x, residuals, 1, { weights: heights });
      const offset = evaluatePolynomial(polynomial, centre);
      return { s, offset, stretch: evaluatePolynomial(polynomial, centre + scale) - offset };
    });
  if (rows.length < 2 * ROWS_PER_POWER) return tilt;
  const yScale = tilt.terms.length > 0 ? tilt.yScale : slitLength(slit) / 2;
  const degree = clamp(Math.floor(rows.length / ROWS_PER_POWER), 2, MAX_POWER);
  const [offset, stretch] = (['offset', 'stretch'] as const).map(
    (key) =>
      rebasePolynomial(
        fitPolynomial(
          rows.map(({ s }) => s),
          rows.map((row) => row[key]),
          degree,
        ),
        0,
        yScale,
      ).coefficients,
  );
  const terms = Array.from({ length: Math.max(degree + 1, tilt.terms.length) }, (_, power) =>
    addPolynomials(
      polynomialOf([offset.at(power) ?? 0, stretch.at(power) ?? 0], centre, scale),
      tilt.terms.at(power) ?? polynomialOf([0]),
    ),
  );
  return { terms, yScale };
}
