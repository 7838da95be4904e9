import type { Basis } from './least-squares.js';
import { evaluatePolynomial, type Polynomial } from './polynomial.js';
import type { Values } from './statistics.js';

/** A polynomial in x and y: `terms[j]` is the coefficient of `(y / yScale) ** j`, itself a polynomial in x. */
export interface Surface {
  terms: Polynomial[];
  yScale: number;
}

export const FLAT_SURFACE: Surface = { terms: [], yScale: 1 };

/** The surface along y at one x. */
export function surfaceAt({ terms, yScale }: Surface, x: number): Polynomial {
  return { coefficients: terms.map((term) => evaluatePolynomial(term, x)), centre: 0, scale: yScale };
}

export function evaluateSurface(surface: Surface, x: number, y: number): number {
  return evaluatePolynomial(surfaceAt(surface, x), y);
}

export interface SurfaceForm {
  /** The number of powers of x that go with each power of y; zero leaves that power out. */
  xTerms: readonly number[];
  xCentre: number;
  xScale: number;
  yScale: number;
}

export function surfaceBasis(x: Values, y: Values, { xTerms, xCentre, xScale, yScale }: SurfaceForm): Basis {
  return (index, row) => {
    const across = (x[index] - xCentre) / xScale;
    let term = 0;
    let yPower = 1;
    for (const count of xTerms) {
      for (let i = 0, value = yPower; i < count; i++, value *= across) row[term++] = value;
      yPower *= y[index] / yScale;
    }
  };
}

/** The surface whose coefficients were fitted with `surfaceBasis`. */
export function surfaceOf(coefficients: Values, { xTerms, xCentre, xScale, yScale }: SurfaceForm): Surface {
  const rest = Array.from(coefficients);
  return {
    terms: xTerms.map((count) => ({ coefficients: rest.splice(0, count), centre: xCentre, scale: xScale })),
    yScale,
  };
}
