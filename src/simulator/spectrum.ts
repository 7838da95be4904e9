import { normalCdf } from '../numeric/gaussian.js';
import { interpolate, sampleAt } from '../numeric/interpolate.js';
import type { Line } from './lines.js';
import type { SlitOptions } from './options.js';
import type { Slit } from './slit.js';

const SAMPLES_PER_PIXEL = 20;
/** Pixels modelled beyond each end of the detector, which tilt and flexure bring onto it. */
const MARGIN = 40;

/** Electrons per column against a slit's spectral coordinate. */
export type Spectrum = (t: number) => number;

/** A continuum (electrons per Angstrom) and unresolved lines (electrons), as one slit images them on the pixels. */
export function imageSpectrum(slit: Slit, continuum: (wavelength: number) => number, lines: readonly Line[]): Spectrum {
  const count = (slit.columns + 2 * MARGIN) * SAMPLES_PER_PIXEL;
  const coordinates = new Float64Array(count).map((_, i) => i / SAMPLES_PER_PIXEL - MARGIN);
  const wavelengths = coordinates.map((t) => slit.wavelengthAt(t));
  const samples = coordinates.map((t, i) => continuum(wavelengths[i]) * slit.dispersionAt(t));
  const reach = slit.options.width / 2 + 1 + 5 * slit.options.blur;
  for (const [wavelength, electrons] of lines) {
    if (wavelength <= wavelengths[0] || wavelength >= wavelengths[count - 1]) continue;
    const center = interpolate(wavelengths, coordinates, wavelength);
    const first = Math.max(0, Math.ceil((center - reach + MARGIN) * SAMPLES_PER_PIXEL));
    for (let i = first; i < count && coordinates[i] < center + reach; i++) {
      samples[i] += electrons * lineShare(coordinates[i] - center, slit.options);
    }
  }
  if (slit.options.band) for (let i = 0; i < count; i++) samples[i] *= passband(slit, wavelengths[i]);
  return (t) => sampleAt(samples, (t + MARGIN) * SAMPLES_PER_PIXEL);
}

/** The share of an unresolved line in a pixel `distance` from it: the slit's box, blurred and summed over the pixel. */
export function lineShare(distance: number, { width, blur }: Pick<SlitOptions, 'width' | 'blur'>): number {
  // A blurred step, integrated once.
  const ramp = (at: number) =>
    at * normalCdf(at / blur) + (blur * Math.exp(-0.5 * (at / blur) ** 2)) / Math.sqrt(2 * Math.PI);
  const step = (at: number) => ramp(at + 0.5) - ramp(at - 0.5);
  return (step(distance + width / 2) - step(distance - width / 2)) / width;
}

/** What the filter lets through. Its edges are some ten pixels wide. */
export function passband({ options: { band, dispersion } }: Slit, wavelength: number): number {
  const inside = band ? Math.min(wavelength - band[0], band[1] - wavelength) / (4 * dispersion) : Infinity;
  return inside > 6 ? 1 : inside < -6 ? 0 : normalCdf(inside);
}

/** The blaze of the disperser: 1 at the central wavelength. */
export function throughput(slit: Slit, wavelength: number): number {
  const { centralWavelength, dispersion } = slit.options;
  return Math.exp(-0.5 * ((wavelength - centralWavelength) / (0.5 * dispersion * slit.columns)) ** 2);
}

/** The continuum of a black body that gives `electrons` in the column of the central wavelength. */
export function blackBody(slit: Slit, kelvin: number, electrons: number): (wavelength: number) => number {
  const photons = (wavelength: number) =>
    1 / ((wavelength * wavelength) ** 2 * Math.expm1(1.4388e8 / wavelength / kelvin));
  const scale = electrons / slit.options.dispersion / photons(slit.options.centralWavelength);
  return (wavelength) => scale * photons(wavelength) * throughput(slit, wavelength);
}
