import { fitLinear, predictionVariance } from '../../numeric/least-squares.js';
import { domainOf } from '../../numeric/polynomial.js';
import { clamp, sum } from '../../numeric/statistics.js';
import type { ProfileSample } from './arc-pixels.js';
import { axisValue, type LsfGrid, type LsfImage } from './lsf-image.js';

export interface LsfPolynomialForm {
  /** The offset about which it is fitted, and the half width of the samples. */
  centre: number;
  reach: number;
  offsetDegree: number;
  wavelengthDegree: number;
  /** Of the lines' wavelengths. */
  domain: { centre: number; scale: number };
}

export interface FittedLsfImage extends LsfImage {
  /** For each column, the half width that its regression needed; NaN where none succeeded, and the column is NaN. */
  reaches: Float64Array;
}

const WIDENINGS = [1, 1.4, 2, 2.8];

/**
 * A polynomial in offset and line wavelength through these samples, as its value at `centre` against wavelength.
 * Undefined if they leave it less certain than a single sample is.
 */
export function fitLsfPolynomial(
  samples: readonly ProfileSample[],
  { centre, reach, offsetDegree, wavelengthDegree, domain }: LsfPolynomialForm,
): ((wavelength: number) => number) | undefined {
  const terms = (offsetDegree + 1) * (wavelengthDegree + 1);
  if (samples.length < 1.5 * terms) return undefined;
  const fill = (offset: number, wavelength: number, row: Float64Array): Float64Array => {
    const u = (offset - centre) / reach;
    const v = clamp((wavelength - domain.centre) / domain.scale, -1, 1);
    for (let j = 0; j <= wavelengthDegree; j++) row[j] = j === 0 ? 1 : row[j - 1] * v;
    for (let j = wavelengthDegree + 1; j < terms; j++) row[j] = row[j - wavelengthDegree - 1] * u;
    return row;
  };
  const fit = fitLinear(
    (i, row) => fill(samples[i].offset, samples[i].wavelength, row),
    terms,
    samples.map(({ value }) => value),
    samples.map(({ variance }) => 1 / variance),
  );
  const row = new Float64Array(terms);
  const limit = 4 * samples.reduce((most, { variance }) => Math.max(most, variance), 0);
  const held = [-1, -0.5, 0, 0.5, 1].every(
    (v) => predictionVariance(fit, fill(centre, domain.centre + v * domain.scale, row)) < limit,
  );
  if (!held || row.some((_, j) => fit.covariance[j * terms + j] === 0)) return undefined;
  return (wavelength) => sum(fill(centre, wavelength, row).map((term, j) => term * fit.coefficients[j]));
}

/**
 * One slit's LSF by local regression: for each column a fit of degree 2 in offset, within `window` Angstrom on each
 * side, and up to `maxDegree` in wavelength. Where the samples are too sparse the degree falls and the window widens.
 * Beyond the outermost lines the profile holds.
 */
export function fitLsfImage(
  samples: readonly ProfileSample[],
  grid: LsfGrid,
  window: number,
  maxDegree = 3,
): FittedLsfImage {
  if (!(window > 0)) throw new RangeError(`The regression window must be positive, not ${window}.`);
  const { offset, wavelength } = grid;
  const lines = [...new Set(samples.map((sample) => sample.wavelength))];
  const domain = domainOf(lines);
  const highest = clamp(Math.floor((lines.length - 1) / 2), 0, maxDegree);
  const forms = [
    ...WIDENINGS.flatMap((factor) => [3, 2, 1].filter((n) => n <= highest).map((degree) => [factor, degree])),
    ...WIDENINGS.map((factor) => [factor, 0]),
  ];
  const data = new Float32Array(offset.count * wavelength.count).fill(NaN);
  const reaches = new Float64Array(offset.count).map((_, column) => {
    const centre = axisValue(offset, column);
    for (const [factor, wavelengthDegree] of forms) {
      const reach = factor * window;
      const near = samples.filter((sample) => Math.abs(sample.offset - centre) <= reach);
      const valueAt = fitLsfPolynomial(near, { centre, reach, offsetDegree: 2, wavelengthDegree, domain });
      if (!valueAt) continue;
      for (let row = 0; row < wavelength.count; row++)
        data[row * offset.count + column] = valueAt(axisValue(wavelength, row));
      return reach;
    }
    return NaN;
  });
  return { offset, wavelength, data, reaches };
}
