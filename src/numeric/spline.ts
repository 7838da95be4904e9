import { accumulateSpline, type SplineGrid, type ThreadPool } from '../kernels/index.js';
import { factorBanded, solveBanded } from './banded.js';
import { clamp, median } from './statistics.js';

/** Normal equations in the band layout of `accumulateSpline`. */
export interface NormalEquations {
  band: Float64Array;
  rhs: Float64Array;
}

export interface SplinePoints {
  u: Float32Array;
  s: Float32Array;
  value: Float32Array;
  weight: Float32Array;
}

export function splineGridOver(low: number, high: number, spacing: number, spatialTerms: 1 | 2 | 3 = 1): SplineGrid {
  const intervals = Math.max(1, Math.ceil((high - low) / spacing));
  return { origin: (low + high - intervals * spacing) / 2, spacing, intervals, spatialTerms };
}

/** Writes the four cubic B-splines that are not zero at `u`, and returns the index of the first. */
export function splineBasisAt(grid: SplineGrid, u: number, basis: Float64Array): number {
  const position = clamp((u - grid.origin) / grid.spacing, 0, grid.intervals);
  const first = Math.min(grid.intervals - 1, Math.floor(position));
  const t = position - first;
  const rest = 1 - t;
  basis[0] = (rest * rest * rest) / 6;
  basis[1] = (4 - 3 * t * t * (2 - t)) / 6;
  basis[2] = (4 - 3 * rest * rest * (2 - rest)) / 6;
  basis[3] = (t * t * t) / 6;
  return first;
}

/** The diagonal of the normal matrix for one power of s: how well the data hold each spline. */
export function splineSupport(
  { band }: NormalEquations,
  { intervals, spatialTerms }: SplineGrid,
  power = 0,
): Float64Array {
  return new Float64Array(intervals + 3).map((_, j) => band[(j * spatialTerms + power) * 4 * spatialTerms]);
}

/** Adds `weight(j)` times the squared difference, given by `stencil`, of the coefficients from spline `j` on. */
export function penaliseDifferences(
  band: Float64Array,
  grid: SplineGrid,
  power: number,
  stencil: readonly number[],
  weight: (j: number) => number,
): void {
  const terms = grid.spatialTerms;
  const strengths = new Float64Array(Math.max(0, grid.intervals + 4 - stencil.length)).map((_, j) => weight(j));
  stencil.forEach((first, a) =>
    stencil.slice(a).forEach((second, apart) => {
      const start = (a * terms + power) * 4 * terms + apart * terms;
      addStrided(band.subarray(start), 4 * terms * terms, strengths, first * second);
    }),
  );
}

function addStrided(into: Float64Array, stride: number, values: Float64Array, factor: number): void {
  for (let j = 0; j < values.length; j++) into[j * stride] += factor * values[j];
}

/** A penalty on curvature too weak to bend what the data hold, which bridges gaps and steadies unseen phases. */
export function steadySpline(equations: NormalEquations, grid: SplineGrid, power = 0, strength = 3e-4): void {
  const support = splineSupport(equations, grid, power);
  const least = 1e-4 * median(support.filter((value) => value > 0)) || 1;
  penaliseDifferences(equations.band, grid, power, [1, -2, 1], (j) => strength * Math.max(least, support[j + 1]));
}

export function solveSpline({ band, rhs }: NormalEquations, grid: SplineGrid): Float64Array {
  return solveBanded(factorBanded(band, rhs.length, 4 * grid.spatialTerms), rhs);
}

/** The least-squares coefficients of a spline in u times powers of s. */
export function fitSpline(points: SplinePoints, grid: SplineGrid, pool?: ThreadPool): Float64Array {
  const equations = accumulateSpline(points, grid, { pool });
  for (let power = 0; power < grid.spatialTerms; power++) steadySpline(equations, grid, power);
  return solveSpline(equations, grid);
}

/** `(value - centre) / scale`, which keeps the powers of s well conditioned. */
export function rescaled(values: Float32Array, centre: number, scale: number): Float32Array {
  const result = new Float32Array(values.length);
  for (let i = 0; i < values.length; i++) result[i] = (values[i] - centre) / scale;
  return result;
}
