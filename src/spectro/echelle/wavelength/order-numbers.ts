import { derivativeOf, evaluatePolynomial, mean, median, quantile, solvePolynomial } from '../../../numeric/index.js';
import type { Polynomial } from '../../../numeric/index.js';
import { ORDER_NUMBERS } from './find-seeds.js';

export interface Numbering {
  /** An order's number is `offset + sign * index`. */
  offset: number;
  sign: number;
}

export const numberOf = ({ offset, sign }: Numbering, index: number): number => offset + sign * index;

/** How far a real camera departs from the grating equation: see `findNumbering`. */
const DRIFT_PER_ORDER = 1e-3;
const SCALE_CHANGE = 0.004;

/** Student's t with three degrees of freedom, since some instruments are far from typical. */
const logLikelihood = (deviation: number) => -2 * Math.log1p(deviation ** 2 / 3);

/**
 * The absolute numbers, from the wavelengths of two orders far apart. A surface fits the lines as well with numbers
 * that are one off, so the grating equation must decide. With the true numbers, a given product of order and wavelength
 * falls at nearly the same pixel in both orders, and changes by the same amount per pixel there.
 * A turned detector spoils the first test, but not the second.
 */
export function findNumbering(
  ends: { index: number; dispersion: Polynomial }[],
  pixels: number[],
): Numbering & { logOdds: number } {
  const [first, last] = ends;
  const [low, high, middle] = [quantile(pixels, 0), quantile(pixels, 1), median(pixels)];
  const apart = last.index - first.index;
  const [from, to] = ends.map(({ dispersion }) => evaluatePolynomial(dispersion, middle));
  const sign = Math.sign((from - to) * apart);
  const options = [];
  for (let number = 1; number <= 2 * ORDER_NUMBERS[1]; number++) {
    const numbers = [number, number + sign * apart];
    const product = mean([numbers[0] * from, numbers[1] * to]);
    const places = ends.map(({ dispersion }, i) => solvePolynomial(dispersion, product / numbers[i], low, high));
    const [a, b] = ends.map(
      ({ dispersion }, i) => numbers[i] * evaluatePolynomial(derivativeOf(dispersion), places[i]),
    );
    const drift = (places[1] - places[0]) / apart / (high - low);
    const score = logLikelihood(drift / DRIFT_PER_ORDER) + logLikelihood(Math.log(a / b) / SCALE_CHANGE);
    if (Number.isFinite(score)) options.push({ offset: number - sign * first.index, score });
  }
  options.sort((a, b) => b.score - a.score);
  if (options.length === 0) return { offset: NaN, sign, logOdds: -Infinity };
  // A rival that moves the lines off the detector is no likelier than one that moves them across it.
  const rival = options[1]?.score ?? logLikelihood(1 / Math.abs(apart) / DRIFT_PER_ORDER);
  return { offset: options[0].offset, sign, logOdds: options[0].score - rival };
}
