// MUSE's parametric LSF: a damped Gauss-Hermite function, folded with the slit and with the pixel.
import { normalCdf } from '../../numeric/gaussian.js';
import { evaluatePolynomial, polynomialOf } from '../../numeric/polynomial.js';
import type { Values } from '../../numeric/statistics.js';
import { fullWidth } from './full-width.js';

/** Lengths are in Angstrom. An array holds rising powers of the wavelength less `LSF_REFERENCE`. */
export interface LsfParameters {
  ifu: number;
  slice: number;
  /** These three describe the lines that were fitted. As in MUSE's library, they do not enter the profile. */
  sensitivity: number[];
  offset: number;
  refraction: number;
  slitWidth: number;
  binWidth: number;
  width: number[];
  /** Of the orders 3 to 6. */
  hermite: number[][];
}

export interface EmissionLine {
  wavelength: number;
  flux: number;
}

export const LSF_REFERENCE = 7000;

const ROOT_TWO_PI = Math.sqrt(2 * Math.PI);
const [ROOT_3, ROOT_5, ROOT_6, ROOT_15] = [3, 5, 6, 15].map(Math.sqrt);

/** MUSE's starting values, with so many coefficients in each polynomial. */
export function createLsfParameters({ sensitivity = 1, width = 1, hermite = 0 } = {}): LsfParameters {
  const terms = (length: number, first: number): number[] => Array.from({ length }, (_, k) => (k === 0 ? first : 0));
  return {
    ...{ ifu: 0, slice: 0, offset: 0, refraction: 1, slitWidth: 2.61, binWidth: 1.25 },
    sensitivity: terms(sensitivity, 1),
    width: terms(width, 1),
    hermite: [3, 4, 5, 6].map(() => terms(hermite, 0)),
  };
}

export function findLsfParameters(
  all: readonly LsfParameters[],
  ifu: number,
  slice: number,
): LsfParameters | undefined {
  return all.find((each) => each.ifu === ifu && each.slice === slice);
}

/** The damped Gauss-Hermite function, integrated twice. `damping` is a quartic in rising powers. */
export function integratedHermite(x: number, damping: Values): number {
  const gauss = Math.exp(-0.5 * x * x);
  const quartic = damping[0] + x * (damping[1] + x * (damping[2] + x * (damping[3] + x * damping[4])));
  return gauss + (quartic * gauss * gauss) / 60 + x * ROOT_TWO_PI * (normalCdf(x) - 0.5);
}

/** The profile at one offset. `shape` is the slit's, the bin's and the Gaussian's width, then the four coefficients. */
export function hermiteAt(offset: number, shape: Values): number {
  const slit = shape[0];
  const bin = shape[1];
  const width = shape[2];
  const damping = [
    1.5 * ROOT_5 * shape[6] - 2.5 * ROOT_6 * shape[4],
    10 * ROOT_3 * shape[3] - 3 * ROOT_15 * shape[5],
    5 * ROOT_6 * shape[4] - 6 * ROOT_5 * shape[6],
    2 * ROOT_15 * shape[5],
    2 * ROOT_5 * shape[6],
  ];
  const at = (shift: number): number => integratedHermite((offset + shift / 2) / width, damping);
  return ((at(slit + bin) - at(bin - slit) - at(slit - bin) + at(-slit - bin)) * width) / (slit * bin * ROOT_TWO_PI);
}

function shapeAt({ slitWidth, binWidth, width, hermite }: LsfParameters, wavelength: number): number[] {
  const values = [width, ...hermite].map((terms) => evaluatePolynomial(polynomialOf(terms, LSF_REFERENCE), wavelength));
  if (!(slitWidth > 0 && binWidth > 0 && values[0] > 0))
    throw new RangeError(`The widths of the LSF are not all positive at ${wavelength} Angstrom.`);
  return [slitWidth, binWidth, ...values];
}

/** The LSF of a line at `wavelength`, per Angstrom, at these distances from it. */
export function applyLsfParameters(parameters: LsfParameters, offsets: Values, wavelength: number): Float64Array {
  const shape = shapeAt(parameters, wavelength);
  return Float64Array.from(offsets, (offset) => hermiteAt(offset, shape));
}

/** How far from its listed wavelength the fit found a line. The profile counts from there. */
export function lsfShift({ offset, refraction }: LsfParameters, wavelength: number): number {
  return offset + (refraction - 1) * wavelength;
}

/** The flux per Angstrom of these lines at each wavelength. */
export function lsfSpectrum(wave: Values, lines: readonly EmissionLine[], parameters: LsfParameters): Float64Array {
  const spectrum = new Float64Array(wave.length);
  for (const { wavelength, flux } of lines) {
    const shape = shapeAt(parameters, wavelength);
    const reach = (shape[0] + shape[1]) / 2 + 7 * shape[2];
    for (let i = 0; i < wave.length; i++)
      if (Math.abs(wave[i] - wavelength) < reach) spectrum[i] += flux * hermiteAt(wave[i] - wavelength, shape);
  }
  return spectrum;
}

/** The FWHM in Angstrom, from `length` samples `sampling` apart. By default they span the profile. */
export function lsfFwhm(parameters: LsfParameters, wavelength: number, sampling?: number, length = 401): number {
  const [slit, bin, width] = shapeAt(parameters, wavelength);
  const step = sampling ?? (slit + bin + 6 * width) / length;
  const offsets = new Float64Array(length).map((_, i) => (i - (length >> 1)) * step);
  const fwhm = step * fullWidth(applyLsfParameters(parameters, offsets, wavelength));
  if (!(fwhm > 0)) throw new RangeError(`The LSF does not fall to half within ${length} samples of ${step} Angstrom.`);
  return fwhm;
}
