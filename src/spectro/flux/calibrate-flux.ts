import type { Values } from '../../numeric/statistics.js';
import { Flag } from '../detector/mask.js';
import type { Spectrum } from '../extract/spectrum.js';
import { Refusal } from '../verdict.js';
import { rateFactors, type FluxExposure } from './exposure.js';
import type { Response } from './response.js';
import { curveAt, pixelWidths } from './tables.js';

/**
 * What turns the adu of pixels at these wavelengths into erg/s/cm2/Angstrom above the atmosphere.
 * NaN where the response, the extinction or the flat's spectrum is not known.
 */
export function fluxFactors(wave: Values, response: Response, exposure: FluxExposure): Float64Array {
  if (response.perFlatSed && !exposure.flatSed) {
    throw new Refusal(
      'flat-sed-missing',
      'The response was measured on counts divided by the flat’s spectrum. Give the flat’s spectrum for this slit too.',
    );
  }
  const flatSed = response.perFlatSed ? exposure.flatSed : undefined;
  const rates = rateFactors(wave, pixelWidths(wave), { ...exposure, flatSed });
  return rates.map((rate, i) => rate * curveAt(response, wave[i]));
}

/** A spectrum times its `fluxFactors`. A row without a factor is flagged, and holds no flux and the largest error. */
export function calibrateFlux(spectrum: Spectrum, factors: Float64Array): Spectrum {
  const scaled = (values: Float64Array, otherwise: number) =>
    values.map((value, i) => (factors[i] > 0 ? value * factors[i] : otherwise));
  const largest = scaled(spectrum.error, 0).reduce((most, error) => (error > most ? error : most), 0);
  return {
    wave: spectrum.wave,
    ...(spectrum.resolution && { resolution: spectrum.resolution }),
    flux: scaled(spectrum.flux, 0),
    error: scaled(spectrum.error, largest || 1),
    sky: scaled(spectrum.sky, 0),
    quality: spectrum.quality.map((bits, i) => (factors[i] > 0 ? bits : bits | Flag.noResponse)),
  };
}
