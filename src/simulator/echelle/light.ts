import { FWHM_PER_SIGMA, gaussianSmooth, pixelGaussian } from '../../numeric/gaussian.js';
import { interpolate, sampleAt } from '../../numeric/interpolate.js';
import type { Line } from '../lines.js';
import { lineShare } from '../spectrum.js';
import type { Spectrograph } from './spectrograph.js';

const SAMPLES_PER_PIXEL = 10;
/** Pixels modelled beyond each end of an order, which a tilt brings onto the detector. */
const MARGIN = 16;
/** A profile is tabulated in steps of this many pixels. */
const PROFILE_STEP = 0.01;
/** Pixels: the cells in which scattered light is worked out, and the sigma of its spread. */
const [SCATTER_CELL, SCATTER_SIGMA] = [8, 64];

/** Photons on the mirror: a continuum per Angstrom, and unresolved lines. */
export interface Photons {
  continuum(wavelength: number): number;
  lines: readonly Line[];
}

/** Electrons per column against the x on an order's centre. */
export type OrderSpectrum = (t: number) => number;

/** The share of a column's light in the pixel `s` above the order's centre. None lies beyond `reach`. */
export interface Profile {
  reach: number;
  at(s: number): number;
}

export function orderSpectrum(spectrograph: Spectrograph, order: number, { continuum, lines }: Photons): OrderSpectrum {
  const count = (spectrograph.detector.length + 2 * MARGIN) * SAMPLES_PER_PIXEL;
  const places = new Float64Array(count).map((_, i) => i / SAMPLES_PER_PIXEL - MARGIN);
  const wavelengths = places.map((t) => spectrograph.wavelengthAt(order, t));
  const samples = wavelengths.map((wavelength, i) => {
    const from = Math.min(Math.max(i - 1, 0), count - 3);
    const dispersion = ((wavelengths[from + 2] - wavelengths[from]) * SAMPLES_PER_PIXEL) / 2;
    return continuum(wavelength) * spectrograph.efficiency(order, wavelength) * dispersion;
  });
  const sigma = spectrograph.optics.lineWidth / FWHM_PER_SIGMA;
  const reach = 1 + 5 * sigma;
  for (const [wavelength, photons] of lines) {
    if (wavelength <= wavelengths[0] || wavelength >= wavelengths[count - 1]) continue;
    const centre = interpolate(wavelengths, places, wavelength);
    const electrons = photons * spectrograph.efficiency(order, wavelength);
    const first = Math.max(0, Math.ceil((centre - reach + MARGIN) * SAMPLES_PER_PIXEL));
    for (let i = first; i < count && places[i] < centre + reach; i++)
      samples[i] += electrons * pixelGaussian(places[i] - centre, sigma);
  }
  return (t) => Math.max(0, sampleAt(samples, (t + MARGIN) * SAMPLES_PER_PIXEL));
}

function tabulated(reach: number, share: (s: number) => number): Profile {
  const table = Float64Array.from({ length: Math.ceil((2 * reach) / PROFILE_STEP) + 1 }, (_, i) =>
    Math.max(0, share(i * PROFILE_STEP - reach)),
  );
  return { reach, at: (s) => sampleAt(table, (s + reach) / PROFILE_STEP) };
}

/** Of light that fills the fibre or the slit. */
export function filledProfile({ optics: { slitLength, blur } }: Spectrograph): Profile {
  return tabulated(slitLength / 2 + 1 + 5 * blur, (s) => lineShare(s, { width: slitLength, blur }));
}

/** Of a star. What falls beyond the ends of a slit is lost. */
export function starProfile(spectrograph: Spectrograph, seeing: number, offset: number): Profile {
  const filled = filledProfile(spectrograph);
  const { feed, slitLength } = spectrograph.optics;
  if (feed === 'fibre') return filled;
  return tabulated(filled.reach, (s) => slitLength * filled.at(s) * pixelGaussian(s - offset, seeing / FWHM_PER_SIGMA));
}

/** Adds one order's electrons to the ideal frame. */
export function drawOrder(
  light: Float64Array,
  spectrograph: Spectrograph,
  order: number,
  spectrum: OrderSpectrum,
  profile: Profile,
): void {
  const { length, height } = spectrograph.detector;
  for (let x = 0; x < length; x++) {
    const centre = spectrograph.centreAt(order, x);
    const last = Math.min(height - 1, centre + profile.reach);
    for (let y = Math.max(0, Math.ceil(centre - profile.reach)); y <= last; y++)
      light[y * length + x] += profile.at(y - centre) * spectrum(spectrograph.spectralCoordinate(x, y - centre));
  }
}

/** A widely blurred copy of the light in the orders. */
export function scatteredLight(
  light: Float64Array,
  { optics, detector: { length, height } }: Spectrograph,
): Float64Array {
  const [columns, rows] = [length, height].map((size) => Math.ceil(size / SCATTER_CELL));
  const cells = Array.from({ length: rows }, () => new Float64Array(columns));
  for (let y = 0; y < height; y++) {
    const row = cells[Math.floor(y / SCATTER_CELL)];
    for (let x = 0; x < length; x++) row[Math.floor(x / SCATTER_CELL)] += light[y * length + x] / SCATTER_CELL ** 2;
  }
  const smooth = (values: Float64Array) => gaussianSmooth(values, SCATTER_SIGMA / SCATTER_CELL);
  const alongX = cells.map(smooth);
  const byColumn = Array.from({ length: columns }, (_, k) => smooth(Float64Array.from(alongX, (row) => row[k])));
  const cellOf = (pixel: number) => (pixel + 0.5) / SCATTER_CELL - 0.5;
  const scattered = new Float64Array(length * height);
  for (let y = 0; y < height; y++) {
    const row = Float64Array.from(byColumn, (column) => optics.scatter * sampleAt(column, cellOf(y)));
    for (let x = 0; x < length; x++) scattered[y * length + x] = sampleAt(row, cellOf(x));
  }
  return scattered;
}
