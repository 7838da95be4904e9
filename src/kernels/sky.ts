import { checkInteger } from './checks.js';
import { overColumns, overPixels } from './over-columns.js';
import type { SlitPixels } from './scene.js';
import type { SplineSamples } from './spline.js';

/** Linear interpolation in a table with a step of 1 from `origin`; its end values hold beyond it. */
export function sampleTable(table: Float64Array, origin: number, at: Float32Array, into: Float32Array): void {
  checkInteger('The length of the table', table.length, 1);
  const values = table.length > 1 ? new Float32Array(table) : new Float32Array(2).fill(table[0]);
  overPixels('sampleTable', { read: [at], write: [into], tables: [values] }, [origin, values.length - 1]);
}

/** NaN for flagged pixels. */
export function subtractSky({ data, mask }: SlitPixels, sky: Float32Array, into: Float32Array): void {
  overPixels('subtractSky', { read: [data, mask, sky], write: [into] });
}

/**
 * Sums columns `from` to `to - 1` in bins of s, one apart from the whole number `origin`, without NaN and spikes over
 * the continuum. Returns for each bin the weighted residual and the weight, and last the weighted sky of all bins.
 */
export function binResiduals(
  { columns, rows, s, floor, shot }: SlitPixels,
  { sky, residual, continuum }: Record<'sky' | 'residual' | 'continuum', Float32Array>,
  { origin, bins, from, to }: Record<'origin' | 'bins' | 'from' | 'to', number>,
): Float64Array {
  checkInteger('bins', bins, 1);
  const totals = new Float64Array(2 * bins + 1);
  const arrays = { read: [s, floor, shot, sky, residual, continuum], totals };
  overColumns('binResiduals', columns * rows, arrays, [origin, bins], from * rows, to * rows);
  return totals;
}

export interface SkyWeighing {
  /** An earlier estimate for each pixel, which sets the weights and tells outliers. */
  previous: Float32Array;
  /** How far `previous` may be off, as a share of its value. */
  tolerance: number;
  /** The objects' light, to be taken off first. */
  light?: Float32Array;
  /** Non-zero for pixels that do not count as sky. */
  excluded: Uint8Array;
}

/**
 * Sets the samples' values, their weights without outliers beyond `kappa` sigma, and their rescaled s. Where most of a
 * column strays it is the estimate that is wrong, and the limit widens.
 */
export function weighSky(
  { columns, rows, s, data, floor, shot, mask }: SlitPixels,
  { previous, tolerance, light, excluded }: SkyWeighing,
  { kappa, sCentre, sScale }: Record<'kappa' | 'sCentre' | 'sScale', number>,
  into: SplineSamples,
): void {
  const read = [s, data, floor, shot, mask, excluded, previous, light];
  const write = [into.s, into.value, into.weight];
  overColumns('weighSky', columns, { read, write }, [rows, kappa, tolerance, sCentre, sScale]);
}

/** Chi squared of the weighted samples about a model, allowing for the error of the flat, and their number. */
export function sumMisfit(
  { value, weight }: SplineSamples,
  model: Float32Array,
  responseVariance: Float32Array,
): Float64Array {
  const totals = new Float64Array(2);
  overPixels('sumMisfit', { read: [value, weight, model, responseVariance], totals });
  return totals;
}
