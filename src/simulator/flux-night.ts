import { interpolate } from '../numeric/interpolate.js';
import type { Curve } from '../spectro/flux/tables.js';
import type { ExposureOptions } from './options.js';

/** Square centimetres of a 3.6 m mirror, and Planck's constant times the speed of light in erg Angstrom. */
const [MIRROR_AREA, PLANCK_C] = [1.018e5, 1.98645e-8];

/** Electrons for each photon on the mirror: a blaze with a dichroic's ripple. */
export const slitEfficiency = (wavelength: number): number =>
  0.3 * Math.exp(-0.5 * ((wavelength - 6000) / 1800) ** 2) * (1 + 0.02 * Math.sin(wavelength / 150));

export interface PhysicalSource extends Partial<ExposureOptions> {
  exposureTime: number;
  airmass: number;
  /** Erg/s/cm2/Angstrom above the atmosphere. */
  flux(wavelength: number): number;
}

/** An exposure of one point source of known flux, seen through `extinction` magnitudes per airmass. */
export function physicalExposure({ flux, ...exposure }: PhysicalSource, extinction: Curve): Partial<ExposureOptions> {
  const spectrum = (wavelength: number) => {
    const photons = (flux(wavelength) * wavelength * MIRROR_AREA * exposure.exposureTime) / PLANCK_C;
    const magnitudes = exposure.airmass * interpolate(extinction.wave, extinction.value, wavelength);
    return photons * 10 ** (-0.4 * magnitudes) * slitEfficiency(wavelength);
  };
  return { ...exposure, sources: [{ offset: 2, continuum: 0, spectrum }] };
}
