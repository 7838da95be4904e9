import { evaluatePolynomial, fitPolynomial, type Polynomial } from '../../numeric/polynomial.js';
import type { SlitSolution } from '../wavelength/slit-solution.js';

const SAMPLES = 64;

/** A slit's solution with a shift onto the sky lines worked into its dispersion. */
export function alignedSolution<Solution extends SlitSolution>(solution: Solution, shift: Polynomial): Solution {
  const { slit, dispersion } = solution;
  const x = Array.from({ length: SAMPLES }, (_, k) => slit.start + (k * (slit.end - 1 - slit.start)) / (SAMPLES - 1));
  const wavelengths = x.map((u) => evaluatePolynomial(dispersion, u - evaluatePolynomial(shift, u)));
  const degree = dispersion.coefficients.length - 1 + Math.max(0, shift.coefficients.length - 2);
  return { ...solution, dispersion: fitPolynomial(x, wavelengths, degree) };
}
