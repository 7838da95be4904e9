import { medianSnr } from '../../spectro/extract/spectrum.js';
import { fluxFactors } from '../../spectro/flux/calibrate-flux.js';
import { combineResponses } from '../../spectro/flux/combine-responses.js';
import type { FluxExposure } from '../../spectro/flux/exposure.js';
import { measureResponse, type MeasuredResponse, type ResponseOptions } from '../../spectro/flux/response.js';
import { dispersionWarnings } from '../../spectro/flux/slit-losses.js';
import type { Curve, StandardFlux } from '../../spectro/flux/tables.js';
import { measureTransmission } from '../../spectro/flux/telluric.js';
import type { Reason } from '../../spectro/verdict.js';
import type { OrderResponse, StarPoints } from '../products/response-file.js';
import type { Chosen } from './choose-tables.js';
import { exposureOf, rangeOf, type ObservedSpectrum } from './observed-spectrum.js';

export interface MeasuredStar extends MeasuredResponse {
  observed: ObservedSpectrum;
  standard: Chosen<StandardFlux>;
  exposure: FluxExposure;
}

/** Where a standard's header has none. */
export const USUAL_AIRMASS = 1.2;
/** Standards whose light differs by more than this share were not seen through the same sky. */
const AGREEMENT = 0.1;

export function measureStar(
  observed: ObservedSpectrum,
  standard: Chosen<StandardFlux>,
  extinction: Curve,
  options: ResponseOptions,
): MeasuredStar {
  const { exposure, warnings } = exposureOf(observed, extinction, USUAL_AIRMASS);
  const measured = measureResponse(observed.spectrum, standard.table, exposure, options);
  const losses = dispersionWarnings(`the standard ${observed.frame}`, observed.facts, rangeOf(measured.response));
  const all = [...standard.warnings, ...warnings, ...measured.warnings, ...losses];
  return { ...measured, observed, standard, exposure, warnings: all };
}

export function pointsOf({ observed, standard: { table }, rate, used }: MeasuredStar): StarPoints {
  return { frame: observed.frame, wave: table.wave, measured: table.value.map((flux, row) => flux / rate[row]), used };
}

/** The response of one order from all its stars, and the telluric bands from the best exposed of them. */
export function combineStars(
  stars: readonly MeasuredStar[],
): OrderResponse & { kept: MeasuredStar[]; warnings: Reason[] } {
  const { response, throughput, used } = combineResponses(stars.map((star) => star.response));
  const kept = stars.filter((_, k) => used[k]);
  const dim = stars.flatMap(({ observed }, k) => {
    if (throughput[k] > 1 - AGREEMENT) return [];
    const message = `The standard ${observed.frame} gave ${(100 * throughput[k]).toFixed(0)}% of the light that the best one did${used[k] ? '' : ', and is left out'}. Cloud or slit losses make the level of the fluxes uncertain.`;
    return { code: 'standards-disagree', message };
  });
  const best = kept.reduce((a, b) => (medianSnr(b.observed.spectrum) > medianSnr(a.observed.spectrum) ? b : a));
  const { spectrum } = best.observed;
  const factors = fluxFactors(spectrum.wave, best.response, best.exposure);
  const transmission = measureTransmission(spectrum, factors, best.standard.table, best.exposure.airmass);
  return { response, transmission, kept, warnings: [...kept.flatMap(({ warnings }) => warnings), ...dim] };
}
