import { fitLinear } from './least-squares.js';
import type { Values } from './statistics.js';

/** The model at one point. Given a `gradient`, it also fills that with the derivative by each parameter. */
export type CurveModel = (parameters: Float64Array, index: number, gradient?: Float64Array) => number;

/**
 * Levenberg-Marquardt least squares, until a step gains less than `tolerance` of the chi-square.
 * A model that returns NaN bars those parameters.
 */
export function fitCurve(
  model: CurveModel,
  start: Values,
  values: Values,
  weights: Values,
  maxIterations: number,
  tolerance = 3e-3,
): { parameters: Float64Array; converged: boolean } {
  const [count, terms] = [values.length, start.length];
  const chiSquaredOf = (trial: Float64Array): number => {
    let total = 0;
    for (let i = 0; i < count; i++) total += weights[i] * (values[i] - model(trial, i)) ** 2;
    return total;
  };
  let parameters = Float64Array.from(start);
  let [chiSquared, damping] = [chiSquaredOf(parameters), 1e-4];
  // The rows past the data's hold the damping.
  const design = new Float64Array((count + terms) * terms);
  const [residuals, allWeights] = [new Float64Array(count + terms), new Float64Array(count + terms)];
  allWeights.set(weights);
  const basis = (i: number, row: Float64Array): void => {
    for (let j = 0; j < terms; j++) row[j] = design[i * terms + j];
  };
  const gradient = new Float64Array(terms);
  for (let j = 0; j < terms; j++) design[(count + j) * terms + j] = 1;
  for (let iteration = 0; iteration < maxIterations; iteration++) {
    const norms = new Float64Array(terms);
    for (let i = 0; i < count; i++) {
      residuals[i] = values[i] - model(parameters, i, gradient);
      for (let j = 0; j < terms; j++) {
        norms[j] += weights[i] * gradient[j] ** 2;
        design[i * terms + j] = gradient[j];
        gradient[j] = 0;
      }
    }
    for (; ; damping *= 10) {
      if (damping > 1e4) return { parameters, converged: Number.isFinite(chiSquared) };
      for (let j = 0; j < terms; j++) allWeights[count + j] = damping * norms[j];
      const step = fitLinear(basis, terms, residuals, allWeights).coefficients;
      const trial = parameters.map((value, j) => value + step[j]);
      const reached = chiSquaredOf(trial);
      if (!(reached <= chiSquared)) continue;
      if (chiSquared - reached <= tolerance * chiSquared) return { parameters: trial, converged: true };
      [parameters, chiSquared, damping] = [trial, reached, damping / 10];
      break;
    }
  }
  return { parameters, converged: false };
}
