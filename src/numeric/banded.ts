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
  const entries = band.slice();
  for (let i = 0; i < size; i++) {
    const row = i * width;
    const reach = Math.min(width, size - i);
    const pivot = entries[row];
    if (!(pivot > LEAST_PIVOT * Math.abs(band[row]))) {
      entries.fill(0, row, row + width);
      continue;
    }
    entries[row] = 1 / pivot;
    for (let k = 1; k < reach; k++) {
      const factor = entries[row + k] / pivot;
      const target = row + k * width - k;
      for (let j = k; j < reach; j++) entries[target + j] -= factor * entries[row + j];
      entries[row + k] = factor;
    }
  }
  return { size, width, entries };
}

export function solveBanded({ size, width, entries }: BandedFactor, rhs: Values): Float64Array {
  if (rhs.length !== size) throw new RangeError(`${size} equations cannot have ${rhs.length} right-hand sides.`);
  const solution = copyOf(rhs);
  for (let i = 0; i < size; i++) {
    const reach = Math.min(width, size - i);
    for (let k = 1; k < reach; k++) solution[i + k] -= entries[i * width + k] * solution[i];
  }
  for (let i = size - 1; i >= 0; i--) {
    const reach = Math.min(width, size - i);
    let value = solution[i] * entries[i * width];
    for (let k = 1; k < reach; k++) value -= entries[i * width + k] * solution[i + k];
    solution[i] = value;
  }
  return solution;
}

/** The entries of the inverse inside the band, in the band's layout, by Takahashi's recurrence. Open coefficients get zeros. */
export function bandedInverse({ size, width, entries }: BandedFactor): Float64Array {
  const inverse = new Float64Array(size * width);
  for (let i = size - 1; i >= 0; i--) {
    const row = i * width;
    const reach = Math.min(width, size - i);
    for (let j = reach - 1; j >= 0; j--) {
      let value = j === 0 ? entries[row] : 0;
      for (let k = 1; k < reach; k++) {
        value -= entries[row + k] * inverse[k < j ? row + k * width + j - k : row + j * width + k - j];
      }
      inverse[row + j] = value;
    }
  }
  return inverse;
}
