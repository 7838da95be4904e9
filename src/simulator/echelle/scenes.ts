import { FWHM_PER_SIGMA, pixelGaussian } from '../../numeric/gaussian.js';
import { interpolate } from '../../numeric/interpolate.js';
import { builtInReferences } from '../../runner/reference-tables.js';
import type { Line } from '../lines.js';
import { thoriumArgonLines } from './defaults.js';
import { drawOrder, filledProfile, orderSpectrum, scatteredLight, starProfile } from './light.js';
import type { Photons, Profile } from './light.js';
import type { EchelleExposure, EchelleNight } from './options.js';
import type { Spectrograph } from './spectrograph.js';

/** Planck's constant times the speed of light in erg Angstrom, and that speed in km/s. */
const [PLANCK_C, LIGHT_SPEED] = [1.98645e-8, 299_792.458];
const FLAT_LAMP_KELVIN = 4500;
/** The arc's continuum over the peak of a line of strength 1000. */
const ARC_CONTINUUM = 2e-4;

/** What falls on the detector in one exposure, without noise. */
export interface EchelleScene {
  /** Electrons in each pixel of the ideal frame, `scattered` included. */
  light: Float64Array;
  scattered: Float64Array;
  /** For each order, rising: the source's electrons in each column's wavelengths, without the sky. */
  electrons: Float64Array[];
}

/** The first of `sources` is the one whose electrons are reported. */
function sceneOf(spectrograph: Spectrograph, sources: [Photons, Profile][]): EchelleScene {
  const { length, height } = spectrograph.detector;
  const light = new Float64Array(length * height);
  const electrons = spectrograph.orders.map((order) => {
    const spectra = sources.map(([photons]) => orderSpectrum(spectrograph, order, photons));
    sources.forEach(([, profile], k) => drawOrder(light, spectrograph, order, spectra[k], profile));
    return Float64Array.from({ length }, (_, x) => spectra[0](x));
  });
  const scattered = scatteredLight(light, spectrograph);
  for (let i = 0; i < light.length; i++) light[i] += scattered[i];
  return { light, scattered, electrons };
}

/** Photons per Angstrom that give one electron per column at the blaze peak of the best order. */
function unitContinuum(spectrograph: Spectrograph): number {
  const { orders, optics, detector } = spectrograph;
  return 1 / optics.peakEfficiency / spectrograph.dispersionAt(orders[orders.length >> 1], detector.length / 2);
}

export function flatScene(spectrograph: Spectrograph, { calibrations }: EchelleNight): EchelleScene {
  const continuum = (wavelength: number) => wavelength ** -4 / Math.expm1(1.4388e8 / wavelength / FLAT_LAMP_KELVIN);
  const scene = sceneOf(spectrograph, [[{ continuum, lines: [] }, filledProfile(spectrograph)]]);
  const scale = calibrations.flatLevel / scene.light.reduce((most, value) => Math.max(most, value), 0);
  for (const values of [scene.light, scene.scattered, ...scene.electrons])
    for (let i = 0; i < values.length; i++) values[i] *= scale;
  return scene;
}

export function arcScene(spectrograph: Spectrograph, { calibrations, seed }: EchelleNight): EchelleScene {
  const { lineWidth, peakEfficiency } = spectrograph.optics;
  const profile = filledProfile(spectrograph);
  const peak = calibrations.arcLevel / profile.at(0);
  const perStrength = peak / 1000 / peakEfficiency / pixelGaussian(0, lineWidth / FWHM_PER_SIGMA);
  const lines = (calibrations.arcLines ?? thoriumArgonLines(seed)).map(([wavelength, strength]): Line => {
    return [wavelength, strength * perStrength];
  });
  const level = ARC_CONTINUUM * peak * unitContinuum(spectrograph);
  return sceneOf(spectrograph, [[{ continuum: () => level, lines }, profile]]);
}

/** A star seen from La Silla, the site that the frames name. */
export function starScene(spectrograph: Spectrograph, exposure: EchelleExposure): EchelleScene {
  const extinction = builtInReferences().extinction('la-silla');
  const area = Math.PI * (50 * spectrograph.optics.mirrorDiameter) ** 2;
  const continuum = (wavelength: number) => {
    const magnitudes = exposure.airmass * interpolate(extinction.wave, extinction.value, wavelength);
    return (
      (exposure.flux(wavelength) * wavelength * area * exposure.exposureTime * 10 ** (-0.4 * magnitudes)) / PLANCK_C
    );
  };
  const lines = exposure.lines.map(([rest, width]): Line => {
    const wavelength = rest * (1 + exposure.velocity / LIGHT_SPEED);
    return [wavelength, -width * continuum(wavelength)];
  });
  const sources: [Photons, Profile][] = [
    [{ continuum, lines }, starProfile(spectrograph, exposure.seeing, exposure.offset)],
  ];
  const sky = exposure.sky * unitContinuum(spectrograph);
  if (sky > 0) sources.push([{ continuum: () => sky, lines: [] }, filledProfile(spectrograph)]);
  return sceneOf(spectrograph, sources);
}
