import { median } from '../../numeric/statistics.js';
import type { SlitRows } from './layout.js';

/** The median over one slit of a column that has a value for each rectified row; NaN if the slit has none. */
export function medianInSlit(
  column: Float64Array,
  { position, length }: Pick<SlitRows, 'position' | 'length'>,
): number {
  return median(column.subarray(position, position + length));
}
