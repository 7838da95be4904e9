import {
  derivativeOf,
  evaluatePolynomial,
  fitPolynomial,
  solvePolynomial,
  type Polynomial,
} from '../../numeric/polynomial.js';

/**
 * A slit's detector x against wavelength, the form in which slits differ least: mostly by a constant.
 * `anchor` is a wavelength at which the polynomial is known to hold.
 */
export interface LineCurve {
  polynomial: Polynomial;
  anchor: number;
}

const INVERSE_DEGREE = 7;
const STEP_PIXELS = 16;

export function columnOf({ polynomial }: LineCurve, wavelength: number): number {
  return evaluatePolynomial(polynomial, wavelength);
}

/** The wavelengths at columns `from` and `to`, or short of them where the polynomial stops being a dispersion. */
export function wavelengthsAt({ polynomial, anchor }: LineCurve, from: number, to: number): [number, number] {
  const slope = derivativeOf(polynomial);
  const usual = evaluatePolynomial(slope, anchor);
  const [first, last] = [from, to].map((x) => {
    const side = Math.sign(x - evaluatePolynomial(polynomial, anchor));
    const step = (side * STEP_PIXELS) / usual;
    for (let wavelength = anchor; side !== 0; wavelength += step) {
      const ratio = evaluatePolynomial(slope, wavelength + step) / usual;
      if (!(ratio > 0.4 && ratio < 2.5 && wavelength + step > 0)) return wavelength;
      if (side * (evaluatePolynomial(polynomial, wavelength + step) - x) >= 0)
        return solvePolynomial(polynomial, x, wavelength, wavelength + step);
    }
    return anchor;
  });
  return [first, last];
}

/** Wavelength against x between two columns. */
export function invertCurve(curve: LineCurve, from: number, to: number): Polynomial {
  const [first, last] = wavelengthsAt(curve, from, to);
  const wavelengths = Array.from(
    { length: 32 },
    (_, k) => first + ((last - first) * (1 - Math.cos((Math.PI * k) / 31))) / 2,
  );
  return fitPolynomial(
    wavelengths.map((wavelength) => columnOf(curve, wavelength)),
    wavelengths,
    INVERSE_DEGREE,
  );
}

export function shiftCurve({ polynomial, anchor }: LineCurve, pixels: number): LineCurve {
  const coefficients = polynomial.coefficients.with(0, polynomial.coefficients[0] + pixels);
  return { polynomial: { ...polynomial, coefficients }, anchor };
}
