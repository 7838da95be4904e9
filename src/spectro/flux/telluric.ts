import { bridgeGaps } from '../../numeric/interpolate.js';
import { Flag, isBad } from '../detector/mask.js';
import type { Spectrum } from '../extract/spectrum.js';
import type { CountSpectrum } from './bin-standard.js';
import { TELLURIC_BANDS, touchesRegion } from './regions.js';
import { curveAt, type Curve, type StandardFlux } from './tables.js';

/** The share of the light that the telluric bands let through at one airmass: 1 outside them, NaN where not measured. */
export interface Transmission extends Curve {
  error: Float64Array;
  airmass: number;
}

/** The bands are made of saturated lines, so their depth grows more slowly than the airmass (Wade & Horne 1988). */
const AIRMASS_POWER = 0.6;
const LEAST_TRANSMISSION = 0.05;

/** A table measured from the ground may hold the bands itself, so its continuum is drawn across them. */
function aboveTheAir({ wave, value, width, telluricFree }: StandardFlux): Curve {
  if (telluricFree) return { wave, value };
  const isInBand = (row: number) =>
    touchesRegion(TELLURIC_BANDS, wave[row] - width[row] / 2, wave[row] + width[row] / 2);
  const clear = [...wave.keys()].filter((row) => !isInBand(row));
  const logs = {
    wave: Float64Array.from(clear, (row) => Math.log(wave[row])),
    value: Float64Array.from(clear, (row) => Math.log(value[row])),
  };
  return { wave, value: wave.map((at) => Math.exp(curveAt(logs, Math.log(at)))) };
}

/** From a standard's counts and their `fluxFactors`. */
export function measureTransmission(
  { wave, flux, error, quality }: CountSpectrum,
  factors: Float64Array,
  table: StandardFlux,
  airmass: number,
): Transmission {
  const star = aboveTheAir(table);
  const inBands = (counts: Float64Array, outside: number) =>
    bridgeGaps(counts.map((count, i) => (isBad(quality[i]) ? NaN : count))).map((count, i) =>
      touchesRegion(TELLURIC_BANDS, wave[i], wave[i]) ? (count * factors[i]) / curveAt(star, wave[i]) : outside,
    );
  return { wave, value: inBands(flux, 1), error: inBands(error, 0), airmass };
}

/** Divides the bands out and adds the standard's noise. Rows where they are opaque or were not measured are masked. */
export function correctTelluric(spectrum: Spectrum, transmission: Transmission, airmass: number): Spectrum {
  const { wave, flux, error, sky, quality } = structuredClone(spectrum);
  const power = (airmass / transmission.airmass) ** AIRMASS_POWER;
  const noise = { wave: transmission.wave, value: transmission.error };
  for (let i = 0; i < wave.length; i++) {
    if (!touchesRegion(TELLURIC_BANDS, wave[i], wave[i]) || quality[i] & Flag.noResponse) continue;
    const measured = curveAt(transmission, wave[i]);
    const share = measured ** power;
    if (!(share > LEAST_TRANSMISSION)) {
      quality[i] |= Flag.lowResponse;
      continue;
    }
    error[i] = Math.hypot(error[i], (flux[i] * power * curveAt(noise, wave[i])) / measured) / share;
    flux[i] /= share;
    sky[i] /= share;
  }
  return { ...spectrum, wave, flux, error, sky, quality };
}
