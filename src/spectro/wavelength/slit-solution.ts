import type { Polynomial } from '../../numeric/polynomial.js';
import type { Surface } from '../../numeric/surface.js';
import type { LineWidths } from '../lsf/line-widths.js';
import type { Slit } from '../slits/slit.js';

/** The wavelength of every pixel of a slit: `dispersion(x - tilt(x, s))`, in Angstrom in air. */
export interface SlitSolution {
  slit: Slit;
  tilt: Surface;
  /** Wavelength against detector x along the centre of the slit. It may rise or fall. */
  dispersion: Polynomial;
  /** The span of x, along the centre, in which the wavelengths can be trusted. */
  valid: [number, number];
  /** The width of an arc line in pixels. */
  fwhm: number;
  /** The same along the spectrum. Absent where no arc line was measured. */
  widths?: LineWidths;
}
