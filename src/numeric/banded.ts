import { runBanded } from '../kernels/index.js';
import { copyOf, type Values } from './statistics.js';

/** A pivot that is this small a part of its diagonal entry is only rounding error. */
const LEAST_PIVOT = 1e-12;

/** A = U'DU with U unit upper triangular. Row i holds 1 / D[i], zero for an open coefficient, then U[i][i + k]. */
export interface BandedFactor {
  size: number;
  width: number;
  entries: Float64Array;
}

/**
 * Factors a symmetric matrix given as `band[i * width + k] = A[i][i + k]`, which is left as it is.
 * A coefficient whose pivot is not positive is open: it is set to zero, and the others are solved without it.
 */
export function factorBanded(band: Float64Array, size: number, width: number): BandedFactor {
  if (band.length !== size * width)
    throw new RangeError(`A band of ${size} by ${width} cannot have ${band.length} entries.`);
  const entries = new Float64Array(band.length);
  runBanded('factorBanded', size, width, { read: [band], write: [entries] }, LEAST_PIVOT);
  return { size, width, entries };
}

export function solveBanded({ size, width, entries }: BandedFactor, rhs: Values): Float64Array {
  if (rhs.length !== size) throw new RangeError(`${size} equations cannot have ${rhs.length} right-hand sides.`);
  const solution = copyOf(rhs);
  runBanded('solveBanded', size, width, { read: [entries], change: [solution] });
  return solution;
}

/** The entries of the inverse inside the band, in the band's layout, by Takahashi's recurrence. Open coefficients get zeros. */
export function bandedInverse({ size, width, entries }: BandedFactor): Float64Array {
  const inverse = new Float64Array(size * width);
  runBanded('invertBanded', size, width, { read: [entries], write: [inverse] });
  return inverse;
}

/** What a solution leaves of the right-hand sides. */
export function bandedResiduals(band: Float64Array, rhs: Values, solution: Float64Array): Float64Array {
  if (solution.length !== rhs.length)
    throw new RangeError(`${rhs.length} equations cannot have ${solution.length} unknowns.`);
  const rest = copyOf(rhs);
  runBanded('subtractBanded', rhs.length, band.length / rhs.length, { read: [band, solution], change: [rest] });
  return rest;
}
