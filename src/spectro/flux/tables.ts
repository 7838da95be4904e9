import { interpolate } from '../../numeric/interpolate.js';
import type { Values } from '../../numeric/statistics.js';
import { Refusal } from '../verdict.js';

/** A function of wavelength, known from its first point to its last. Wavelengths are Angstrom in air, and rise. */
export interface Curve {
  wave: Float64Array;
  value: Float64Array;
}

/** A standard star above the atmosphere: `value` is the mean erg/s/cm2/Angstrom in a bin of `width` about `wave`. */
export interface StandardFlux extends Curve {
  width: Float64Array;
  /** Non-zero where the table's authors mark a stellar line. Absent if they mark nothing either way. */
  absorbed?: Uint8Array;
  /** It is a model or was observed from space. */
  telluricFree?: boolean;
  /** The star that the table says it is of. */
  star?: string;
}

const ANGSTROM_PER_SECOND = 2.99792458e18;
const fromJansky = (jansky: number, wave: number) => (jansky * 1e-23 * ANGSTROM_PER_SECOND) / (wave * wave);
const FLUX_UNITS = {
  erg: (value: number) => value,
  '1e-16 erg': (value: number) => value * 1e-16,
  Jy: fromJansky,
  mJy: (value: number, wave: number) => fromJansky(value / 1000, wave),
  AB: (magnitude: number, wave: number) => fromJansky(10 ** (-0.4 * (magnitude - 8.9)), wave),
};
export type FluxUnit = keyof typeof FLUX_UNITS;

/** Linear interpolation; NaN beyond the ends. */
export function curveAt({ wave, value }: Curve, at: number): number {
  return at >= wave[0] && at <= wave[wave.length - 1] ? interpolate(wave, value, at) : NaN;
}

/** The boundaries of pixels with these centres: one more than there are centres. */
export function pixelEdges(wave: Values): Float64Array {
  const count = wave.length;
  if (count < 2) throw new RangeError('The width of a pixel needs at least two wavelengths.');
  const edges = new Float64Array(count + 1);
  for (let i = 1; i < count; i++) edges[i] = (wave[i - 1] + wave[i]) / 2;
  edges[0] = 2 * wave[0] - edges[1];
  edges[count] = 2 * wave[count - 1] - edges[count - 1];
  return edges;
}

export function pixelWidths(wave: Values): Float64Array {
  const edges = pixelEdges(wave);
  return edges.subarray(1).map((edge, i) => Math.abs(edge - edges[i]));
}

/** The rows that hold a value, in rising wavelength, each wavelength once. */
function usableRows(wave: Values, holdsValue: (row: number) => boolean): number[] {
  const rows = Array.from(wave, (_, row) => row)
    .filter((row) => wave[row] > 0 && wave[row] < Infinity && holdsValue(row))
    .sort((a, b) => wave[a] - wave[b])
    .filter((row, k, sorted) => k === 0 || wave[row] > wave[sorted[k - 1]]);
  if (rows.length < 2)
    throw new Refusal('empty-table', 'The table has fewer than two rows with a wavelength and a usable value.');
  return rows;
}

/** A curve from a table's columns, in any order of rows. Rows without a finite value are dropped. */
export function curveOf(wave: Values, value: Values): Curve {
  const rows = usableRows(wave, (row) => Number.isFinite(value[row]));
  return { wave: Float64Array.from(rows, (row) => wave[row]), value: Float64Array.from(rows, (row) => value[row]) };
}

/** A standard from a table's columns. Without `width`, each bin reaches halfway to its neighbours. */
export function standardFluxOf(
  columns: { wave: Values; value: Values; width?: Values; absorbed?: Values },
  unit: FluxUnit,
): StandardFlux {
  const { width, absorbed } = columns;
  const flux = Float64Array.from(columns.value, (value, row) => FLUX_UNITS[unit](value, columns.wave[row]));
  const rows = usableRows(columns.wave, (row) => flux[row] > 0 && flux[row] < Infinity);
  const wave = Float64Array.from(rows, (row) => columns.wave[row]);
  const spacing = pixelWidths(wave);
  return {
    wave,
    value: Float64Array.from(rows, (row) => flux[row]),
    width: Float64Array.from(rows, (row, k) => (width && width[row] > 0 ? width[row] : spacing[k])),
    absorbed: absorbed && Uint8Array.from(rows, (row) => (absorbed[row] ? 1 : 0)),
  };
}
