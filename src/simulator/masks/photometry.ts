import type { Slit } from '../slit.js';
import { passband, throughput } from '../spectrum.js';

/** Square centimetres, and Planck's constant times the speed of light in erg Angstrom. */
const [MIRROR_AREA, PLANCK_C] = [5.12e5, 1.98645e-8];
const PEAK_EFFICIENCY = 0.3;

/** Degrees. No real star stands there. */
export const STANDARD_STAR = { name: 'SIM-STD', ra: 176.4, dec: -10.5 };

/** Magnitudes per airmass: Rayleigh scattering and aerosols. */
export const extinction = (wavelength: number): number =>
  0.0075 * (wavelength / 1e4) ** -4.05 + 0.03 * (wavelength / 1e4) ** -0.8;

/** The standard star above the atmosphere, in 1e-16 erg/s/cm²/Å. */
export const standardFlux = (wavelength: number): number => 300 * (wavelength / 7000) ** -2.6;

/** Electrons for each photon that reaches the mirror. */
export const efficiency = (slit: Slit, wavelength: number): number =>
  PEAK_EFFICIENCY * throughput(slit, wavelength) * passband(slit, wavelength);

/** Electrons per Angstrom from 1e-16 erg/s/cm²/Å above the atmosphere, if the filter passed all. */
export function electronsPerFlux(
  slit: Slit,
  wavelength: number,
  { airmass, exposureTime }: { airmass: number; exposureTime: number },
): number {
  const photons = (1e-16 * wavelength * MIRROR_AREA * exposureTime) / PLANCK_C;
  return photons * 10 ** (-0.4 * airmass * extinction(wavelength)) * PEAK_EFFICIENCY * throughput(slit, wavelength);
}
