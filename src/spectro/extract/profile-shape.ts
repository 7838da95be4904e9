/** A spatial profile against distance from the trace in units of its FWHM, as a table with a peak near 1. */
export type ProfileShape = Float64Array;

/** The profile ends this many FWHM from the trace. */
export const PROFILE_REACH = 3;
export const SAMPLES_PER_FWHM = 64;
const SAMPLES = 2 * PROFILE_REACH * SAMPLES_PER_FWHM + 1;

export function tabulateShape(profile: (distance: number) => number): ProfileShape {
  return Float64Array.from({ length: SAMPLES }, (_, k) => profile(k / SAMPLES_PER_FWHM - PROFILE_REACH));
}

/** Turbulence gives a Moffat profile with an index of 4.765 (Trujillo et al. 2001). */
export const SEEING_SHAPE = tabulateShape((distance) => (1 + 4 * (2 ** (1 / 4.765) - 1) * distance ** 2) ** -4.765);

export function shapeAt(shape: ProfileShape, distance: number): number {
  const position = (distance + PROFILE_REACH) * SAMPLES_PER_FWHM;
  if (!(position >= 0 && position < SAMPLES - 1)) return 0;
  const below = position | 0;
  return shape[below] + (position - below) * (shape[below + 1] - shape[below]);
}
