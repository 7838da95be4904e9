import { evaluatePolynomial, fitPolynomial, type Polynomial } from '../../numeric/polynomial.js';
import { argMax, rms, type Values } from '../../numeric/statistics.js';
import { Refusal } from '../verdict.js';
import { centroidLine } from '../wavelength/centroid.js';
import { findPeaks, type PeakOptions } from '../wavelength/peaks.js';

export interface LinePosition {
  pixel: number;
  wavelength: number;
}

export interface RelationOptions {
  degree: number;
  /** The largest residual to keep, in the unit that is fitted. Without it every line stays. */
  reject?: number;
  minLines?: number;
}

export interface Relation {
  polynomial: Polynomial;
  /** The lines that stayed in the fit, and the rms of their residuals. */
  lines: LinePosition[];
  rms: number;
}

/** Centroids of the lines near some guesses, rising. A guess with no line stays, and two that meet count once. */
export function refinePeaks(flux: Values, guesses: Values, fwhm: number): number[] {
  return Array.from(guesses, (guess) => centroidLine(flux, guess, fwhm)?.position ?? guess)
    .sort((a, b) => a - b)
    .filter((position, i, sorted) => i === 0 || position - sorted[i - 1] >= 0.5);
}

/** The lines that have a peak within `radius` pixels of where `pixelOf` puts them. A peak goes to the nearest line only. */
export function locateLines(
  flux: Values,
  wavelengths: Values,
  pixelOf: Polynomial,
  { radius = 4, ...options }: PeakOptions & { radius?: number } = {},
): LinePosition[] {
  const peaks = findPeaks(flux, options).peaks.map(({ position }) => position);
  const expected = Array.from(wavelengths, (wavelength) => evaluatePolynomial(pixelOf, wavelength));
  const nearest = (positions: number[], to: number) => argMax(positions.map((position) => -Math.abs(position - to)));
  return expected.flatMap((guess, line) => {
    const pixel = peaks[nearest(peaks, guess)];
    return Math.abs(pixel - guess) <= radius && nearest(expected, pixel) === line
      ? [{ pixel, wavelength: wavelengths[line] }]
      : [];
  });
}

/** Drops only the worst line at a time, since one wrong line draws the fit away from its good neighbours. */
function fitRelation(
  given: readonly LinePosition[],
  from: keyof LinePosition,
  to: keyof LinePosition,
  { degree, reject = Infinity, minLines = degree + 2 }: RelationOptions,
): Relation {
  const least = Math.max(minLines, degree + 1);
  const lines = given.filter(({ pixel, wavelength }) => Number.isFinite(pixel + wavelength));
  while (lines.length >= least) {
    const polynomial = fitPolynomial(
      lines.map((line) => line[from]),
      lines.map((line) => line[to]),
      degree,
    );
    const misses = lines.map((line) => Math.abs(line[to] - evaluatePolynomial(polynomial, line[from])));
    const worst = argMax(misses);
    if (misses[worst] <= reject) return { polynomial, lines, rms: rms(misses) };
    lines.splice(worst, 1);
  }
  throw new Refusal(
    'too-few-lines',
    `Fewer than ${least} of the ${given.length} lines fit a polynomial of degree ${degree}. Check their wavelengths.`,
  );
}

export function fitWavelengthToPixel(lines: readonly LinePosition[], options: RelationOptions): Relation {
  return fitRelation(lines, 'wavelength', 'pixel', options);
}

export function fitPixelToWavelength(lines: readonly LinePosition[], options: RelationOptions): Relation {
  return fitRelation(lines, 'pixel', 'wavelength', options);
}
