import { checkInteger, checkLength } from './checks.js';
import { overColumns, type ColumnArrays } from './over-columns.js';

type BandedKernel = 'factorBanded' | 'invertBanded' | 'solveBanded' | 'subtractBanded';

/** Runs a kernel on a matrix held as `band[i * width + k] = A[i][i + k]`, which is its first array. */
export function runBanded(
  kernel: BandedKernel,
  size: number,
  width: number,
  arrays: ColumnArrays,
  ...rest: number[]
): void {
  checkInteger('width', width, 1);
  checkLength('The band', arrays.read[0] ?? [], size * width);
  overColumns(kernel, 1, arrays, [size, width, ...rest]);
}
