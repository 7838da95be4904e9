import { evaluatePolynomial, samplePolynomial, type Polynomial } from '../../numeric/polynomial.js';

/** A strip of the turned detector that one slit, or one echelle order, lights. */
export interface Slit {
  id: number;
  /** The y of each edge against x, where the light falls to half. */
  lower: Polynomial;
  upper: Polynomial;
  /** Its spectrum covers columns `start` to `end - 1`. */
  start: number;
  end: number;
}

export function slitLengthAt(slit: Slit, x: number): number {
  return evaluatePolynomial(slit.upper, x) - evaluatePolynomial(slit.lower, x);
}

export function slitCentreAt(slit: Slit, x: number): number {
  return (evaluatePolynomial(slit.upper, x) + evaluatePolynomial(slit.lower, x)) / 2;
}

export function middleColumn(slit: Slit): number {
  return (slit.start + slit.end - 1) / 2;
}

/** The length in pixels at mid-spectrum, which sets the scale of the slit coordinate. */
export function slitLength(slit: Slit): number {
  return slitLengthAt(slit, middleColumn(slit));
}

/** The detector y of a point that lies `s` from the centre of the slit. */
export function detectorY(slit: Slit, x: number, s: number): number {
  return slitCentreAt(slit, x) + (s * slitLengthAt(slit, x)) / slitLength(slit);
}

/** `detectorY` of a slit coordinate for each column. */
export function traceOnDetector(slit: Slit, centre: Float64Array): Float64Array {
  const [lower, upper] = [slit.lower, slit.upper].map((edge) => samplePolynomial(edge, centre.length, slit.start));
  const length = slitLength(slit);
  return centre.map((s, k) => (upper[k] + lower[k]) / 2 + (s * (upper[k] - lower[k])) / length);
}

/** The distance from the centre of the slit of a detector point. */
export function slitCoordinate(slit: Slit, x: number, y: number): number {
  return ((y - slitCentreAt(slit, x)) * slitLength(slit)) / slitLengthAt(slit, x);
}
