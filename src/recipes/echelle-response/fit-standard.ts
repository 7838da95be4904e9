import { measureEfficiency, type OrderEfficiency } from '../../spectro/echelle/response/index.js';
import { fluxFactors } from '../../spectro/flux/calibrate-flux.js';
import type { FluxExposure } from '../../spectro/flux/exposure.js';
import { STELLAR_LINES, TELLURIC_BANDS, type WavelengthRegion } from '../../spectro/flux/regions.js';
import { measureResponse, type Response } from '../../spectro/flux/response.js';
import type { StandardFlux } from '../../spectro/flux/tables.js';
import { measureTransmission } from '../../spectro/flux/telluric.js';
import { Refusal, type Reason } from '../../spectro/verdict.js';
import type { ObservedSpectrum } from '../flux/observed-spectrum.js';
import type { OrderResponse, StarPoints } from '../products/response-file.js';
import { orderOf } from './load-standard.js';

export interface FittedStandard {
  /** As effective areas, in cm2. */
  orders: OrderEfficiency[];
  /** Of each order, and then of the merged spectrum. */
  responses: OrderResponse[];
  points: StarPoints[];
  warnings: Reason[];
}

/** Each order is fitted with its blaze. The merged spectrum has none, and is fitted as a long slit's is. */
export function fitStandard(
  spectra: readonly ObservedSpectrum[],
  table: StandardFlux,
  exposure: FluxExposure,
  { knots, ignore }: { knots: number; ignore: readonly WavelengthRegion[] },
): FittedStandard {
  const byOrder = new Map(spectra.map((each) => [orderOf(each), each.spectrum]));
  const unmerged = [...byOrder].flatMap(([order, spectrum]) => (order === 0 ? [] : { ...spectrum, order }));
  const { orders, warnings } =
    unmerged.length > 0
      ? measureEfficiency(unmerged, table, exposure, { area: 1, knots, ignore })
      : { orders: [], warnings: [] };
  const { frame } = spectra[0];
  const fits = new Map<number, Response>(orders.map(({ order, response }) => [order, response]));
  const points: StarPoints[] = orders.map(({ bins }) => ({ frame, ...bins }));

  const merged = byOrder.get(0);
  try {
    if (merged) {
      const fit = measureResponse(merged, table, exposure, { ignore, suspect: [...STELLAR_LINES, ...TELLURIC_BANDS] });
      fits.set(0, fit.response);
      warnings.push(...fit.warnings);
      const measured = table.value.map((flux, row) => flux / fit.rate[row]);
      if (orders.length === 0) points.push({ frame, wave: table.wave, measured, used: fit.used });
    }
  } catch (error) {
    if (!(error instanceof Refusal) || orders.length === 0) throw error;
    warnings.push({ code: error.code, message: `The merged spectrum has no response. ${error.message}` });
  }
  const responses = [...fits].flatMap(([slit, response]) => {
    const spectrum = byOrder.get(slit);
    if (!spectrum) return [];
    const factors = fluxFactors(spectrum.wave, response, exposure);
    return { slit, response, transmission: measureTransmission(spectrum, factors, table, exposure.airmass) };
  });
  return { orders, responses, points, warnings };
}
