import { fitLinear, fitLinearRobust, type Basis, type RobustFit, type RobustOptions } from './least-squares.js';
import { asFloat64, type Values } from './statistics.js';

/** Rising powers of `(x - centre) / scale`, which keeps fits well conditioned. Plain data, so it can be stored. */
export interface Polynomial {
  coefficients: number[];
  centre: number;
  scale: number;
}

export function polynomialOf(coefficients: number[], centre = 0, scale = 1): Polynomial {
  return { coefficients, centre, scale };
}

export function evaluatePolynomial({ coefficients, centre, scale }: Polynomial, x: number): number {
  const t = (x - centre) / scale;
  let value = 0;
  for (let k = coefficients.length - 1; k >= 0; k--) value = value * t + coefficients[k];
  return value;
}

/** The values at `start`, `start + 1` and so on. */
export function samplePolynomial({ coefficients, centre, scale }: Polynomial, count: number, start = 0): Float64Array {
  const values = new Float64Array(count);
  sampleInto(values, new Float64Array(coefficients), centre, scale, start);
  return values;
}

function sampleInto(values: Float64Array, terms: Float64Array, centre: number, scale: number, start: number): void {
  for (let i = 0; i < values.length; i++) {
    const t = (start + i - centre) / scale;
    let value = 0;
    for (let k = terms.length - 1; k >= 0; k--) value = value * t + terms[k];
    values[i] = value;
  }
}

export function derivativeOf({ coefficients, centre, scale }: Polynomial): Polynomial {
  return { coefficients: coefficients.slice(1).map((value, k) => (value * (k + 1)) / scale), centre, scale };
}

/** The same function in powers of `(x - centre) / scale`. */
export function rebasePolynomial(polynomial: Polynomial, centre = 0, scale = 1): Polynomial {
  const offset = (centre - polynomial.centre) / polynomial.scale;
  const stretch = scale / polynomial.scale;
  let coefficients: number[] = [];
  for (const term of polynomial.coefficients.toReversed()) {
    const previous = coefficients;
    coefficients = [...previous, 0].map((value, k) => value * offset + (k > 0 ? previous[k - 1] * stretch : term));
  }
  return { coefficients, centre, scale };
}

/** `a + factor * b`, in the variable of `a`. */
export function addPolynomials(a: Polynomial, b: Polynomial, factor = 1): Polynomial {
  const other = rebasePolynomial(b, a.centre, a.scale).coefficients;
  const length = Math.max(a.coefficients.length, other.length);
  const coefficients = Array.from({ length }, (_, k) => (a.coefficients[k] ?? 0) + factor * (other[k] ?? 0));
  return { coefficients, centre: a.centre, scale: a.scale };
}

/** The x between `low` and `high` at which a monotonic polynomial takes `value`; NaN if it does not. */
export function solvePolynomial(polynomial: Polynomial, value: number, low: number, high: number): number {
  const sign = Math.sign(evaluatePolynomial(polynomial, low) - value);
  if (sign === 0) return low;
  if (!(sign * (evaluatePolynomial(polynomial, high) - value) <= 0)) return NaN;
  for (let step = 0; step < 44; step++) {
    const middle = (low + high) / 2;
    if (sign * (evaluatePolynomial(polynomial, middle) - value) > 0) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** The centre and scale that map the finite values onto -1 to 1. */
export function domainOf(x: Values): { centre: number; scale: number } {
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < x.length; i++) {
    if (!Number.isFinite(x[i])) continue;
    if (x[i] < low) low = x[i];
    if (x[i] > high) high = x[i];
  }
  return low <= high ? { centre: (low + high) / 2, scale: (high - low) / 2 || 1 } : { centre: 0, scale: 1 };
}

export function powerBasis(x: Values, { centre, scale }: { centre: number; scale: number }): Basis {
  return (index, row) => {
    const t = (x[index] - centre) / scale;
    row[0] = 1;
    for (let k = 1; k < row.length; k++) row[k] = row[k - 1] * t;
  };
}

export function fitPolynomial(x: Values, y: Values, degree: number, weights?: Values): Polynomial {
  const at = asFloat64(x);
  const domain = domainOf(at);
  const { coefficients } = fitLinear(powerBasis(at, domain), degree + 1, y, weights);
  return polynomialOf([...coefficients], domain.centre, domain.scale);
}

export interface PolynomialFit extends RobustFit {
  polynomial: Polynomial;
}

export function fitPolynomialRobust(x: Values, y: Values, degree: number, options: RobustOptions = {}): PolynomialFit {
  const at = asFloat64(x);
  const domain = domainOf(at);
  const fit = fitLinearRobust(powerBasis(at, domain), degree + 1, y, options);
  return Object.assign(fit, { polynomial: polynomialOf([...fit.coefficients], domain.centre, domain.scale) });
}

export interface DegreeOptions extends RobustOptions {
  minDegree?: number;
  maxDegree: number;
  /** The fall in chi squared that one more term must bring. */
  penalty?: number;
}

/** Outliers count at a fixed price, so that a fit cannot win by dropping points. */
function cappedChiSquared(residuals: Float64Array, weights: Float64Array, noise: number, price: number): number {
  let total = 0;
  for (let i = 0; i < residuals.length; i++) {
    const chiSquared = (residuals[i] * residuals[i] * weights[i]) / noise;
    if (Number.isFinite(chiSquared)) total += Math.min(chiSquared, price);
  }
  return total;
}

/** A robust fit of the lowest degree that higher ones do not significantly improve. */
export function fitPolynomialBestDegree(x: Values, y: Values, options: DegreeOptions): PolynomialFit {
  const { minDegree = 0, maxDegree, penalty = 7, weights, kappa = 4, minScatter = 0 } = options;
  let best = fitPolynomialRobust(x, y, minDegree, options);
  const fits = [best];
  const highest = Math.min(maxDegree, Math.floor((best.usedCount - 1) / 2));
  for (let degree = minDegree + 1; degree <= highest; degree++) fits.push(fitPolynomialRobust(x, y, degree, options));
  const noise = Math.max(minScatter, Math.min(...fits.map((fit) => fit.scatter)), 1e-12) ** 2;
  const stated = weights ? asFloat64(weights) : new Float64Array(y.length).fill(1);
  let lowest = Infinity;
  fits.forEach((fit, extraTerms) => {
    const cost = penalty * extraTerms + cappedChiSquared(fit.residuals, stated, noise, kappa * kappa);
    if (cost < lowest) [lowest, best] = [cost, fit];
  });
  return best;
}
