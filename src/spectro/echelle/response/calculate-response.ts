import { intervalOf } from '../../../numeric/interpolate.js';
import type { Values } from '../../../numeric/statistics.js';
import type { Curve } from '../../flux/tables.js';

/** The slope at a row that keeps the curve between its points (Fritsch and Butland 1984). */
function slopeAt({ wave, value }: Curve, row: number): number {
  const secant = (from: number) => (value[from + 1] - value[from]) / (wave[from + 1] - wave[from]);
  if (row === 0 || row === wave.length - 1) return secant(Math.max(0, row - 1));
  const [before, after] = [secant(row - 1), secant(row)];
  if (before * after <= 0) return 0;
  const share = (1 + (wave[row + 1] - wave[row]) / (wave[row + 1] - wave[row - 1])) / 3;
  return 1 / (share / before + (1 - share) / after);
}

/** A table at a wavelength, by a Hermite spline that has no kinks and never overshoots. NaN beyond its ends. */
export function catalogueFluxAt(table: Curve, at: number): number {
  const { wave, value } = table;
  if (!(at >= wave[0] && at <= wave[wave.length - 1])) return NaN;
  const row = intervalOf(wave, at);
  const step = wave[row + 1] - wave[row];
  const t = (at - wave[row]) / step;
  const bend = (1 - t) * slopeAt(table, row) - t * slopeAt(table, row + 1);
  return value[row] + t * t * (3 - 2 * t) * (value[row + 1] - value[row]) + step * t * (1 - t) * bend;
}

/**
 * Flux over the catalogue's flux in each pixel, or the inverse. A merged spectrum is a list of one.
 * What is undefined is zero: beyond the table, at a pixel that is no number, and after a division by zero.
 */
export function calculateResponse(
  orders: readonly { wave: Values; flux: Values }[],
  table: Curve,
  { inverse = false }: { inverse?: boolean } = {},
): Float64Array[] {
  return orders.map(({ wave, flux }) =>
    Float64Array.from(flux, (value, i) => {
      const known = catalogueFluxAt(table, wave[i]);
      const ratio = inverse ? known / value : value / known;
      return Number.isFinite(ratio) ? ratio : 0;
    }),
  );
}
