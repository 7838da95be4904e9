import { type CurveModel, fitCurve } from '../fit-curve.js';
import { fitLinear } from '../least-squares.js';
import { argMax, quantile, runningMedian, type Values } from '../statistics.js';
import { checkChoice, checkLength, checkSameLength, forbid, illegal } from './checks.js';
import { max, min } from './summary.js';

export interface Gaussian {
  centre: number;
  sigma: number;
  area: number;
  /** The level of the background. */
  offset: number;
}

export interface GaussianOptions {
  /** The 1-sigma error of each y. */
  errors?: Values;
  /** Parameters that are held at these values. */
  fixed?: Partial<Gaussian>;
}

export interface GaussianFit extends Gaussian {
  /** False if the data define no peak. The parameters are then rough estimates, and the fields below are absent. */
  converged: boolean;
  meanSquaredError?: number;
  /** Needs `errors`, and more points than free parameters. */
  reducedChiSquare?: number;
  /** Needs `errors`. Row-major, 4 by 4, for centre, sigma, area and offset. A fixed parameter's entries are zero. */
  covariance?: Float64Array;
  /** The roots of the covariance's diagonal. */
  errors?: Gaussian;
}

type Name = keyof Gaussian;
const NAMES: readonly Name[] = ['centre', 'sigma', 'area', 'offset'];
const ROOT_TWO_PI = Math.sqrt(2 * Math.PI);
const MOST_ITERATIONS = 200;
const TOLERANCE = 1e-12;

interface Points {
  x: Values;
  y: Values;
  weights: Float64Array;
}

export function gaussianAt({ centre, sigma, area, offset }: Gaussian, x: number): number {
  return offset + (area / (ROOT_TWO_PI * sigma)) * Math.exp(-0.5 * ((x - centre) / sigma) ** 2);
}

function slopesAt({ centre, sigma, area }: Gaussian, x: number): Gaussian {
  const z = (x - centre) / sigma;
  const shape = Math.exp(-0.5 * z * z) / (ROOT_TWO_PI * sigma);
  return { centre: (area * shape * z) / sigma, sigma: (area * shape * (z * z - 1)) / sigma, area: shape, offset: 1 };
}

function chiSquare({ x, y, weights }: Points, gaussian: Gaussian): number {
  return weights.reduce((total, weight, i) => total + weight * (y[i] - gaussianAt(gaussian, x[i])) ** 2, 0);
}

/** One Gauss-Newton step in the `free` parameters, with its covariance. */
function linearised({ x, y, weights }: Points, gaussian: Gaussian, free: readonly Name[]) {
  const basis = (i: number, row: Float64Array): void => {
    const slopes = slopesAt(gaussian, x[i]);
    free.forEach((name, k) => (row[k] = slopes[name]));
  };
  return fitLinear(
    basis,
    free.length,
    weights.map((_, i) => y[i] - gaussianAt(gaussian, x[i])),
    weights,
  );
}

/** The best of a ladder of widths, at the highest point and at the highest that is no lone spike. */
function firstGuess(points: Points, fixed: Partial<Gaussian>): Gaussian {
  const { x, y } = points;
  const order = Array.from(x, (_, i) => i).sort((a, b) => x[a] - x[b]);
  const peaks = [
    argMax(y),
    order[
      argMax(
        runningMedian(
          order.map((i) => y[i]),
          2,
        ),
      )
    ],
  ];
  const span = max(x) - min(x) || 1;
  const sigmas = [span / (2 * x.length)];
  while (sigmas[0] < span / 2) sigmas.unshift(2 * sigmas[0]);
  const linear = (['area', 'offset'] as const).filter((name) => fixed[name] === undefined);

  const offset = quantile(y, 0.25);
  let best = {
    centre: x[peaks[0]],
    sigma: span / 6,
    area: ((max(y) - offset) * ROOT_TWO_PI * span) / 6,
    offset,
    ...fixed,
  };
  let least = chiSquare(points, best);
  for (const centre of new Set(peaks.map((i) => fixed.centre ?? x[i]))) {
    for (const sigma of fixed.sigma === undefined ? sigmas : [fixed.sigma]) {
      const trial = { centre, sigma, area: 0, offset: 0, ...fixed };
      linearised(points, trial, linear).coefficients.forEach((value, k) => (trial[linear[k]] = value));
      const cost = chiSquare(points, trial);
      if (trial.area > 0 && cost < least) [best, least] = [trial, cost];
    }
  }
  return best;
}

function refine({ x, y, weights }: Points, start: Gaussian, free: readonly Name[]): Gaussian | undefined {
  const gaussian = { ...start };
  const take = (parameters: Float64Array): void => free.forEach((name, k) => (gaussian[name] = parameters[k]));
  const model: CurveModel = (parameters, i, gradient) => {
    take(parameters);
    if (gradient) {
      const slopes = slopesAt(gaussian, x[i]);
      free.forEach((name, k) => (gradient[k] = slopes[name]));
    }
    return gaussian.sigma > 0 && gaussian.area > 0 ? gaussianAt(gaussian, x[i]) : NaN;
  };
  const { parameters, converged } = fitCurve(
    model,
    free.map((name) => start[name]),
    y,
    weights,
    MOST_ITERATIONS,
    TOLERANCE,
  );
  take(parameters);
  return converged ? gaussian : undefined;
}

/** Undefined where the fit has not come to rest at a minimum that fixes every free parameter. */
function covarianceAt(points: Points, gaussian: Gaussian, free: readonly Name[]): Float64Array | undefined {
  const { coefficients, covariance } = linearised(points, gaussian, free);
  const full = new Float64Array(NAMES.length ** 2);
  for (const [j, row] of free.entries()) {
    const variance = covariance[j * free.length + j];
    if (!(variance > 0 && variance < Infinity)) return undefined;
    // The solver also stops against the bars at zero width and zero area, where the next step would be a long one.
    if ((row === 'sigma' || row === 'area') && !(Math.abs(coefficients[j]) < gaussian[row] / 2)) return undefined;
    free.forEach(
      (column, k) =>
        (full[NAMES.indexOf(row) * NAMES.length + NAMES.indexOf(column)] = covariance[j * free.length + k]),
    );
  }
  return full;
}

function checkedFixed(given: Partial<Gaussian>): Partial<Gaussian> {
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  for (const [name, value] of entries) {
    checkChoice('fixed parameter', name, NAMES);
    const mustBePositive = name === 'sigma' || name === 'area';
    if (Number.isFinite(value) && (value > 0 || !mustBePositive)) continue;
    throw illegal(`A fixed ${name} must be ${mustBePositive ? 'positive' : 'finite'}, not ${value}.`);
  }
  if (entries.length === NAMES.length) throw illegal('All four parameters are fixed, so there is nothing to fit.');
  return Object.fromEntries(entries);
}

function checkedPoints(x: Values, y: Values, errors?: Values): Points {
  checkSameLength(x, y);
  forbid(x, (value) => !Number.isFinite(value), 'Every x must be finite');
  forbid(y, (value) => !Number.isFinite(value), 'Every y must be finite');
  if (!errors) return { x, y, weights: new Float64Array(x.length).fill(1) };
  checkSameLength(y, errors);
  forbid(errors, (error) => !(error > 0 && error < Infinity), 'Every error must be positive and finite');
  return { x, y, weights: Float64Array.from(errors, (error) => error ** -2) };
}

/** Fits a Gaussian of positive area on a constant background, by least squares. The points may be in any order. */
export function fitGaussian(x: Values, y: Values, options: GaussianOptions = {}): GaussianFit {
  const points = checkedPoints(x, y, options.errors);
  const fixed = checkedFixed(options.fixed ?? {});
  const free = NAMES.filter((name) => fixed[name] === undefined);
  checkLength(x, free.length, 'This fit');

  const start = firstGuess(points, fixed);
  const isFlat = min(y) === max(y) && fixed.offset === undefined;
  const best = isFlat ? undefined : refine(points, start, free);
  const covariance = best && covarianceAt(points, best, free);
  if (!best || !covariance) return { ...start, converged: false };

  const meanSquaredError = chiSquare({ x, y, weights: points.weights.map(() => 1) }, best) / x.length;
  if (!options.errors) return { ...best, converged: true, meanSquaredError };
  const [centre, sigma, area, offset] = NAMES.map((_, k) => Math.sqrt(covariance[k * NAMES.length + k]));
  const reducedChiSquare = x.length > free.length ? chiSquare(points, best) / (x.length - free.length) : undefined;
  return {
    ...best,
    converged: true,
    meanSquaredError,
    reducedChiSquare,
    covariance,
    errors: { centre, sigma, area, offset },
  };
}
