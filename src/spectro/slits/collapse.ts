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

/** The median over some rows along lines of equal wavelength. It interpolates, so it is for finding lines and first guesses. */
export function collapseRows(cut: Cutout, rows: readonly number[]): CollapsedSpectrum {
  const { columns, data, mask, u, slit } = cut;
  const stride = cut.rows;
  const flux = new Float64Array(columns);
  const saturated = new Uint8Array(columns);
  const scratch = new Float64Array(rows.length);
  const cursor = Int32Array.from(rows);
  for (let column = 0; column < columns; column++) {
    const wanted = slit.start + column;
    let count = 0;
    let clipped = 0;
    for (let k = 0; k < rows.length; k++) {
      let i = cursor[k];
      while (i + 2 * stride < u.length && u[i + stride] <= wanted) i += stride;
      cursor[k] = i;
      const t = (wanted - u[i]) / (u[i + stride] - u[i]);
      const flags = (t < 0.999 ? mask[i] : 0) | (t > 0.001 ? mask[i + stride] : 0);
      if (!(t > -0.5 && t < 1.5) || (flags & ~TOO_BRIGHT) !== 0) continue;
      scratch[count++] =
        t <= 0.001 ? data[i] : t >= 0.999 ? data[i + stride] : data[i] + t * (data[i + stride] - data[i]);
      if (flags !== 0) clipped++;
    }
    flux[column] = quantileInPlace(scratch, count, 0.5);
    saturated[column] = clipped > 0.2 * count ? 1 : 0;
  }
  return { flux, saturated };
}
