import { checkInteger, checkLength, type Pixels } from './checks.js';
import type { ColumnRuns } from './columns.js';
import { overColumns, overPixels } from './over-columns.js';
import { withScratch } from './scratch.js';
import { transposeImage } from './transpose.js';

/** `length` even rows, of which the first is centred on `lower` in each column and the last on `upper`, unless `reversed`. */
export interface NewRows {
  lower: Float64Array;
  upper: Float64Array;
  length: number;
  reversed: boolean;
  /** Of the detector. A row that lies wholly off it is NaN. */
  height: number;
  /** False keeps the level of the values instead of their sum. */
  conserveFlux: boolean;
}

/** An image of new rows from a grid that holds its columns one after another. Pixels outside the runs count as zero. */
export function straightenColumns(
  grid: Float32Array,
  { rows, firstRow, low, high }: ColumnRuns,
  { lower, upper, length, reversed, height, conserveFlux }: NewRows,
  { isVariance = false, into }: { isVariance?: boolean; into?: Float32Array } = {},
): Pixels {
  const columns = firstRow.length;
  checkInteger('length', length, 2);
  checkLength('The grid', grid, columns * rows);
  return withScratch(columns * length, 1, ([data]) => {
    const numbers = [rows, height, length, Number(reversed), Number(isVariance), Number(conserveFlux)];
    overColumns(
      'straightenColumns',
      columns,
      { read: [grid, firstRow, low, high, lower, upper], write: [data] },
      numbers,
    );
    return transposeImage({ width: length, height: columns, data }, into);
  });
}

/**
 * For each place `along` the slit, the x at which `x = u + tilt(x)`. `terms` holds, for each rising power of `along`,
 * the tilt's coefficient at every u and then its slope there.
 */
export function tiltRows(u: Float64Array, terms: Float32Array, along: Float64Array): Float32Array {
  const columns = new Float32Array(u.length * along.length);
  if (columns.length === 0) return columns;
  const powers = terms.length / (2 * u.length);
  checkInteger('The number of powers', powers, 0);
  overColumns('tiltRows', along.length, { read: [along], write: [columns], tables: [u, terms] }, [u.length, powers]);
  return columns;
}

/** Copies `values` but where `data` is NaN. */
export function copyKnown(values: Float32Array, data: Float32Array, into: Float32Array): void {
  overPixels('copyKnown', { read: [values, data], change: [into] });
}
