import { fitLinear } from '../../../numeric/least-squares.js';
import { evaluatePolynomial, type Polynomial } from '../../../numeric/polynomial.js';
import { clamp, MAD_TO_SIGMA, median } from '../../../numeric/statistics.js';

/** The smooth family of curves that a frame's orders belong to. A curve is named by its `row`: its y at column `pivot`. */
export interface Family {
  width: number;
  height: number;
  pivot: number;
  /** One for each of `TERMS`. */
  coefficients: number[];
}

/** The power of x, the power of the row, and the size to expect as a share of the frame's width. */
const TERMS = [
  [1, 0, 1],
  [2, 0, 0.2],
  [1, 1, 0.02],
  [2, 1, 0.005],
  [3, 0, 0.004],
  [1, 2, 0.003],
  [2, 2, 0.001],
  [3, 1, 0.001],
  [4, 0, 0.001],
  [1, 3, 0.0005],
  [2, 3, 0.0002],
  [3, 2, 0.0002],
  [4, 1, 0.0002],
  [5, 0, 0.0001],
] as const;

const rowVariable = ({ height }: Family, row: number): number => clamp((2 * row) / height - 1, -1.5, 1.5);

export function parabolicFamily(frame: Omit<Family, 'coefficients'>, slope: number, bend: number): Family {
  const half = frame.width / 2;
  return { ...frame, coefficients: TERMS.map((_, k) => [slope * half, bend * half * half].at(k) ?? 0) };
}

export function curveOf(family: Family, row: number): Polynomial {
  const s = rowVariable(family, row);
  const powers = [1, s, s * s, s * s * s];
  const coefficients = [row, 0, 0, 0, 0, 0];
  for (let k = 0; k < TERMS.length; k++) coefficients[TERMS[k][0]] += family.coefficients[k] * powers[TERMS[k][1]];
  return { coefficients, centre: family.pivot, scale: family.width / 2 };
}

/** The curve that passes through a point. */
export function rowThrough(family: Family, x: number, y: number): number {
  let row = y;
  for (let step = 0; step < 8; step++) {
    const miss = y - evaluatePolynomial(curveOf(family, row), x);
    row += miss;
    if (Math.abs(miss) < 0.02) break;
  }
  return row;
}

export interface CurvePoint {
  x: number;
  y: number;
  error: number;
}

/** Points known to lie on one curve. */
export interface Chain {
  row: number;
  points: CurvePoint[];
}

/** Weights that fade out the points that miss by many times the typical miss. */
export function robustWeights(points: readonly CurvePoint[], curve: Polynomial, scatter: number): number[] {
  return points.map(({ x, y, error }) => {
    const sigma = error * scatter;
    const miss = (y - evaluatePolynomial(curve, x)) / (3 * sigma);
    return 1 / (sigma * (1 + miss * miss)) ** 2;
  });
}

/** The typical miss in units of the stated errors. */
export function scatterAbout(points: readonly CurvePoint[], curve: Polynomial): number {
  return MAD_TO_SIGMA * median(points.map(({ x, y, error }) => Math.abs(y - evaluatePolynomial(curve, x)) / error));
}

/** One reweighted fit of the family and of each chain's row. Terms that the points leave open stay near zero. */
export function fitFamily(family: Family, chains: readonly Chain[]): { family: Family; rows: number[] } {
  const size: number = TERMS.length;
  const scatters = chains.map(({ row, points }) => scatterAbout(points, curveOf(family, row)));
  const typical = Math.max(0.3, median(scatters) || 1);
  const total = chains.reduce((count, { points }) => count + points.length, size);
  const design = new Float64Array(total * size);
  const [values, weights] = [new Float64Array(total), new Float64Array(total)];
  let at = 0;
  // Each chain is taken about its own mean, which leaves its row free without a term for it.
  const means = chains.map(({ row, points }, c) => {
    const own = robustWeights(points, curveOf(family, row), Math.max(typical, scatters[c] || 0));
    const whole = own.reduce((a, b) => a + b, 0);
    const s = rowVariable(family, row);
    const factors = TERMS.map(([, power]) => s ** power);
    const mean = { y: 0, terms: new Float64Array(size) };
    points.forEach(({ x, y }, i) => {
      const t = (2 * (x - family.pivot)) / family.width;
      const powers = [1, t, t * t, t * t * t, t * t * t * t, t * t * t * t * t];
      for (let k = 0; k < size; k++) {
        const term = powers[TERMS[k][0]] * factors[k];
        design[(at + i) * size + k] = term;
        mean.terms[k] += (term * own[i]) / whole;
      }
      mean.y += (y * own[i]) / whole;
    });
    points.forEach(({ y }, i) => {
      for (let k = 0; k < size; k++) design[at * size + k] -= mean.terms[k];
      values[at] = y - mean.y;
      weights[at++] = own[i];
    });
    return mean;
  });
  TERMS.forEach(([, , share], k) => {
    design[at * size + k] = 1;
    weights[at++] = (share * family.width) ** -2;
  });
  const basis = (index: number, row: Float64Array): void => {
    for (let k = 0; k < size; k++) row[k] = design[index * size + k];
  };
  const coefficients = [...fitLinear(basis, size, values, weights).coefficients];
  const rows = means.map(({ y, terms }, c) =>
    chains[c].points.length > 0 ? terms.reduce((row, term, k) => row - term * coefficients[k], y) : chains[c].row,
  );
  return { family: { ...family, coefficients }, rows };
}
