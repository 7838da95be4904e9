import type { Band } from './band.js';
import { overColumns } from './over-columns.js';
import type { TracePixels } from './profile.js';
import type { SlitPixels } from './scene.js';

/**
 * Sets each pixel's distance from the profile in sigma, and its noise over the column's peak. Both are NaN unless the
 * pixel is usable, has light, and holds at least `core` of the peak. Returns each column's greatest squared pull.
 */
export function samplePulls(band: TracePixels, core: number, pulls: Float32Array, noises: Float32Array): Float32Array {
  const worst = new Float32Array(band.columns);
  const read = [band.value, band.background, band.shot, band.profile, band.flux];
  overColumns('samplePulls', band.columns, { read, write: [pulls, noises, worst] }, [band.span, core]);
  return worst;
}

/** The places of a column's sums. `gain` sums the pixels' shares, and `causes` holds the flags of those that were lost. */
export const ApertureSum = {
  total: 0,
  norm: 1,
  variance: 2,
  gain: 3,
  meanU: 4,
  meanS: 5,
  enclosed: 6,
  lost: 7,
  saturated: 8,
  causes: 9,
  skyTotal: 10,
  skyNorm: 11,
  count: 12,
} as const;

export interface Aperture {
  centre: Float64Array;
  radius: number;
  /** Whether the sky is weighted by the profile. */
  optimal: boolean;
  /** Non-zero for the columns that are summed evenly. */
  plain: Uint8Array;
  /** The flag for a pixel beyond the cut-out, and those that count as saturated. */
  outside: number;
  tooBright: number;
}

/** The sums of an extraction for every column. */
export function sumAperture(
  band: Band,
  { cut, sky }: { cut: SlitPixels & { u: Float32Array }; sky: Float32Array },
  { centre, radius, optimal, plain, outside, tooBright }: Aperture,
): Float64Array {
  const { columns, span, s, value, background, shot, profile, index, flux } = band;
  const sums = new Float64Array(ApertureSum.count * columns);
  const read = [
    s,
    value,
    background,
    shot,
    profile,
    index,
    flux,
    centre,
    plain,
    cut.u,
    cut.responseVariance,
    cut.mask,
    sky,
  ];
  const numbers = [span, cut.rows, radius, Number(optimal), outside, tooBright];
  overColumns('sumAperture', columns, { read, write: [sums] }, numbers);
  return sums;
}
