import { fitCurve, type CurveModel } from '../../numeric/fit-curve.js';
import { domainOf, polynomialOf, rebasePolynomial } from '../../numeric/polynomial.js';
import { clamp, median, rms } from '../../numeric/statistics.js';
import { profileSamples, type ArcLinePixels } from './arc-pixels.js';
import { applyLsfParameters, hermiteAt, LSF_REFERENCE, lsfShift, type LsfParameters } from './hermite.js';
import { countUsedLines, lineMisfit } from './measure-lsf.js';

/** What is fitted. A number counts a polynomial's coefficients; with 0 the starting value stays. */
export interface LsfFitOptions {
  offset?: boolean;
  refraction?: boolean;
  sensitivity?: number;
  slitWidth?: boolean;
  binWidth?: boolean;
  width?: number;
  /** Of the orders 3 to 6. */
  hermite?: readonly [number, number, number, number];
  maxIterations?: number;
}

/** After the seven values of `hermiteAt` come these. */
const [SENSITIVITY, OFFSET, REFRACTION] = [7, 8, 9];

/** The parameters of one slit from its used lines. By default the polynomials are as long as the lines allow, up to 3. */
export function fitLsfParameters(
  table: readonly ArcLinePixels[],
  options: LsfFitOptions = {},
): { parameters: LsfParameters; converged: boolean } {
  const lines = table.filter(({ status }) => status === 'used');
  if (lines.length === 0) throw new RangeError('There is no usable line to fit.');
  const wavelengths = [...new Set(lines.map(({ wavelength }) => wavelength))];
  const most = clamp(Math.floor(wavelengths.length / 3), 1, 3);
  const { slitWidth = true, width = most, hermite = [most, most, most, most], sensitivity = 0 } = options;
  const { binWidth = false, offset = false, refraction = false, maxIterations = 40 } = options;
  const counts = [+slitWidth, +binWidth, width, ...hermite, sensitivity, +offset, +refraction];
  const firsts = counts.map((_, k) => counts.slice(0, k).reduce((a, b) => a + b, 0));
  const [fwhm, pixel] = [median(lines.map((line) => line.fwhm)), median(lines.map((line) => line.pixelWidth))];
  const initial = [0.6 * fwhm, pixel, 0.33 * fwhm, 0, 0, 0, 0, 1, 0, 0];
  const { centre, scale } = domainOf(wavelengths);
  // With both free, the stretch turns about mid-spectrum, or the two could not be told apart.
  const pivot = offset ? centre : 0;
  const samples = lines.flatMap((line) => profileSamples(line, 0.25));

  const local = new Float64Array(counts.length);
  const valueAt = (at: number, wavelength: number): number =>
    local[SENSITIVITY] * hermiteAt(at - local[OFFSET] - (local[REFRACTION] * (wavelength - pivot)) / scale, local);
  const model: CurveModel = (free, i, gradient) => {
    const { offset: at, wavelength } = samples[i];
    const t = (wavelength - centre) / scale;
    for (let k = 0; k < counts.length; k++) {
      local[k] = counts[k] === 0 ? initial[k] : 0;
      for (let j = counts[k] - 1; j >= 0; j--) local[k] = local[k] * t + free[firsts[k] + j];
    }
    if (!(Math.min(local[0], local[1], local[2]) > 0.02 * fwhm)) return NaN;
    const value = valueAt(at, wavelength);
    for (let k = 0; gradient && k < counts.length; k++) {
      if (counts[k] === 0) continue;
      const step = 1e-4 * (k < 3 || k > SENSITIVITY ? fwhm : 1);
      local[k] += step;
      const slope = (valueAt(at, wavelength) - value) / step;
      local[k] -= step;
      for (let j = 0; j < counts[k]; j++) gradient[firsts[k] + j] = j === 0 ? slope : gradient[firsts[k] + j - 1] * t;
    }
    return value;
  };
  const start = counts.flatMap((length, k) => Array.from({ length }, (_, j) => (j === 0 ? initial[k] : 0)));
  const [values, weights] = [samples.map(({ value }) => value), samples.map(({ variance }) => 1 / variance)];
  const { parameters: free, converged } = fitCurve(model, start, values, weights, maxIterations);

  const terms = counts.map((count, k) => {
    const fitted = count === 0 ? [initial[k]] : [...free.subarray(firsts[k], firsts[k] + count)];
    return rebasePolynomial(polynomialOf(fitted, centre, scale), LSF_REFERENCE).coefficients;
  });
  const parameters = {
    ...{ ifu: 0, slice: 0, slitWidth: terms[0][0], binWidth: terms[1][0], width: terms[2] },
    hermite: terms.slice(3, SENSITIVITY),
    sensitivity: terms[SENSITIVITY],
    offset: terms[OFFSET][0] - (terms[REFRACTION][0] * pivot) / scale,
    refraction: 1 + terms[REFRACTION][0] / scale,
  };
  return { parameters, converged };
}

/** An rms misfit below this share of the peak leaves nothing to gain. */
const CLOSE_FIT = 0.001;

/** The fit with the lines at their listed wavelengths, unless a shift halves its misfit, as it does for a lopsided profile. */
export function bestLsfParameters(table: readonly ArcLinePixels[]): {
  parameters: LsfParameters;
  converged: boolean;
  misfit: number;
} {
  const used = table.filter(({ status }) => status === 'used');
  const attempt = (options: LsfFitOptions) => {
    const { parameters, converged } = fitLsfParameters(used, options);
    const apply = (offsets: number[], at: number) =>
      applyLsfParameters(
        parameters,
        offsets.map((offset) => offset - lsfShift(parameters, at)),
        at,
      );
    return { parameters, converged, misfit: rms(used.map((line) => lineMisfit(line, apply))) };
  };
  const shifted = attempt({ offset: true, refraction: countUsedLines(used) > 3 });
  // A damped term cannot stand in for a shift of this size.
  if (used.some(({ wavelength, fwhm }) => Math.abs(lsfShift(shifted.parameters, wavelength)) > 0.04 * fwhm))
    return shifted;
  const plain = attempt({});
  return plain.misfit < Math.max(CLOSE_FIT, 2 * shifted.misfit) ? plain : shifted;
}
