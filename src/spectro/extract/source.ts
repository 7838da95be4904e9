import type { ProfileShape } from './profile-shape.js';

/** An object on a slit. Its arrays have one value for each column of the slit. */
export interface Source {
  /** The slit coordinate of the trace. */
  centre: Float64Array;
  fwhm: Float64Array;
  shape: ProfileShape;
  /** The S/N of all its light together. */
  significance: number;
  /** The user placed it. */
  manual: boolean;
  /** The half-width in pixels of an aperture that the user fixed. */
  aperture?: number;
  /** It was found by its emission lines, and shows no continuum. */
  linesOnly?: boolean;
}

export function middleOf(values: Float64Array): number {
  return (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2;
}
