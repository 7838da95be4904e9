import { fitLinear } from '../../../numeric/least-squares.js';
import {
  addPolynomials,
  evaluatePolynomial,
  fitPolynomial,
  powerBasis,
  type Polynomial,
} from '../../../numeric/polynomial.js';
import { robustWeights, scatterAbout, type CurvePoint } from './family.js';

/** In pixels, for each power of x: how far an order is expected to leave its family. Good data overrule it. */
const DEPARTURES = [10, 0.015, 0.015, 0.007, 0.007];
/** In pixels: the most that a lower degree may cost. */
const DEGREE_TOLERANCE = 0.01;

/** The family's curve, bent as far as the order's own points demand. */
export function fitOwnCurve(familyCurve: Polynomial, points: readonly CurvePoint[]): Polynomial {
  if (points.length < 3) return familyCurve;
  const powers = powerBasis(
    points.map(({ x }) => x),
    familyCurve,
  );
  const basis = (index: number, row: Float64Array): void => {
    if (index < points.length) powers(index, row);
    else row.fill(0)[index - points.length] = 1;
  };
  const misses = [...points.map(({ x, y }) => y - evaluatePolynomial(familyCurve, x)), ...DEPARTURES.map(() => 0)];
  let curve = familyCurve;
  for (let pass = 0; pass < 4; pass++) {
    const scatter = Math.max(points.length < 12 ? 1 : 0.3, scatterAbout(points, curve));
    const weights = [...robustWeights(points, curve, scatter), ...DEPARTURES.map((size) => size ** -2)];
    const coefficients = [...fitLinear(basis, DEPARTURES.length, misses, weights).coefficients];
    curve = addPolynomials(familyCurve, { ...familyCurve, coefficients });
  }
  return curve;
}

const placesIn = (start: number, end: number): number[] =>
  Array.from({ length: 41 }, (_, k) => start + (k / 40) * (end - 1 - start));

/** The polynomial of a given degree that is nearest to a curve between two columns. */
export function withDegree(curve: Polynomial, degree: number, start: number, end: number): Polynomial {
  const x = placesIn(start, end);
  return fitPolynomial(
    x,
    x.map((at) => evaluatePolynomial(curve, at)),
    degree,
  );
}

/** The lowest degree, from 2, that follows a curve. */
export function degreeFor(curve: Polynomial, start: number, end: number): number {
  const follows = (degree: number): boolean => {
    const miss = addPolynomials(curve, withDegree(curve, degree, start, end), -1);
    return placesIn(start, end).every((x) => Math.abs(evaluatePolynomial(miss, x)) < DEGREE_TOLERANCE);
  };
  return [2, 3, 4].find(follows) ?? 5;
}
