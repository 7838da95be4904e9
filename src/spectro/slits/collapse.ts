import { quantileInPlace } from '../../numeric/statistics.js';
import { Flag } from '../detector/mask.js';
import type { Cutout } from './cutout.js';

export interface CollapsedSpectrum {
  /** One value for each column, at that x on the centre of the slit; NaN where no pixel is usable. */
  flux: Float64Array;
  saturated: Uint8Array;
}

const TOO_BRIGHT = Flag.saturated | Flag.nonlinear;

/** Up to `count` rows, evenly spread, whose slit coordinate lies between `low` and `high`. */
export function rowsBetween(cut: Cutout, low: number, high: number, count = Infinity): number[] {
  const middle = cut.columns >> 1;
  const rows = Array.from({ length: cut.rows }, (_, row) => row).filter((row) => {
    const s = cut.s[middle * cut.rows + row];
    return s >= low && s <= high;
  });
  const stride = Math.max(1, Math.ceil(rows.length / count));
  return rows.filter((_, k) => k % stride === 0);
}

/** Moves each row's cursor on to the wavelength of a column, and sets the column's flux. */
function collapseColumn(
  cut: Cutout,
  cursor: Int32Array,
  scratch: Float64Array,
  wanted: number,
  into: CollapsedSpectrum,
  column: number,
): void {
  const { data, mask, u, rows: stride } = cut;
  let count = 0;
  let clipped = 0;
  for (let k = 0; k < cursor.length; k++) {
    let i = cursor[k];
    while (i + 2 * stride < u.length && u[i + stride] <= wanted) i += stride;
    cursor[k] = i;
    const t = (wanted - u[i]) / (u[i + stride] - u[i]);
    const flags = (t < 0.999 ? mask[i] : 0) | (t > 0.001 ? mask[i + stride] : 0);
    if (!(t > -0.5 && t < 1.5) || (flags & ~TOO_BRIGHT) !== 0) continue;
    scratch[count++] =
      t <= 0.001 ? data[i] : t >= 0.999 ? data[i + stride] : data[i] + t * (data[i + stride] - data[i]);
    clipped += flags !== 0 ? 1 : 0;
  }
  into.flux[column] = quantileInPlace(scratch, count, 0.5);
  into.saturated[column] = clipped > 0.2 * count ? 1 : 0;
}

/** The median over some rows along lines of equal wavelength. It interpolates, so it is for finding lines and first guesses. */
export function collapseRows(cut: Cutout, rows: readonly number[]): CollapsedSpectrum {
  const { columns } = cut;
  const { start } = cut.slit;
  const spectrum = { flux: new Float64Array(columns), saturated: new Uint8Array(columns) };
  const scratch = new Float64Array(rows.length);
  const cursor = Int32Array.from(rows);
  for (let column = 0; column < columns; column++)
    collapseColumn(cut, cursor, scratch, start + column, spectrum, column);
  return spectrum;
}
