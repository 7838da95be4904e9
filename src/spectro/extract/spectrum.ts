import { median, quantile } from '../../numeric/statistics.js';
import { isBad } from '../detector/mask.js';

/** One value for each pixel, with wavelength rising. */
export interface Spectrum {
  /** Angstrom. */
  wave: Float64Array;
  flux: Float64Array;
  error: Float64Array;
  /** The sky that was subtracted, in the unit of `flux`. */
  sky: Float64Array;
  /** Bits of `Flag`. */
  quality: Uint16Array;
  /** Wavelength over the FWHM of an arc line, which fills the slit. Absent where that is not known. */
  resolution?: Float64Array;
}

export function medianSnr({ flux, error, quality }: Spectrum): number {
  return median(flux.map((value, i) => (isBad(quality[i]) ? NaN : value / error[i]))) || 0;
}

export function maskedShare({ quality }: Spectrum): number {
  return quality.filter(isBad).length / quality.length;
}

/** A level that a star's continuum reaches, though half its spectrum be unlit. Masked rows count: they may be saturated. */
export function brightnessOf({ flux }: Spectrum): number {
  return quantile(flux, 0.75);
}
