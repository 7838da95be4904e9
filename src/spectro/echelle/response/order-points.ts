import { argMax, runningMedian } from '../../../numeric/statistics.js';
import { isBad } from '../../detector/mask.js';
import type { CountSpectrum } from '../../flux/bin-standard.js';
import { rateFactors, type FluxExposure } from '../../flux/exposure.js';
import type { WeightedPoints } from '../../flux/knot-spline.js';
import { pixelWidths, type StandardFlux } from '../../flux/tables.js';
import { catalogueFluxAt } from './calculate-response.js';

const BINS_PER_ORDER = 100;
const LEAST_SNR = 5;
/** Below this share of an order's peak the blaze is too steep, and scattered light too strong, for a response. */
const LEAST_BLAZE = 0.08;
/** No bin is trusted further than this share, so that the bright middle of an order does not outweigh its ends. */
const ERROR_FLOOR = 1e-3;

/** Electrons for each erg/cm2 above the atmosphere, in each pixel. NaN where masked, or where a table does not reach. */
export interface Sensitivity {
  wave: Float64Array;
  value: Float64Array;
  error: Float64Array;
}

export function sensitivityOf(spectrum: CountSpectrum, table: StandardFlux, exposure: FluxExposure): Sensitivity {
  const { wave, flux, error, quality } = spectrum;
  const factors = rateFactors(wave, pixelWidths(wave), exposure).map((factor, i) =>
    isBad(quality[i]) ? NaN : factor / catalogueFluxAt(table, wave[i]),
  );
  return { wave, value: flux.map((adu, i) => adu * factors[i]), error: error.map((adu, i) => adu * factors[i]) };
}

/** The logarithm of the response in bins of an order, as far to either side of its peak as the blaze is usable. */
export function orderPoints({ wave, value, error }: Sensitivity): WeightedPoints {
  const size = Math.ceil(wave.length / BINS_PER_ORDER);
  const bins: { at: number; mean: number; snr: number }[] = [];
  for (let start = 0; start < wave.length; start += size) {
    let [count, at, total, variance] = [0, 0, 0, 0];
    for (let i = start; i < Math.min(wave.length, start + size); i++) {
      if (!Number.isFinite(value[i] + error[i])) continue;
      count++;
      at += wave[i];
      total += value[i];
      variance += error[i] ** 2;
    }
    if (count > 0) bins.push({ at: at / count, mean: total / count, snr: total / Math.sqrt(variance) });
  }
  const level = runningMedian(
    bins.map(({ mean }) => mean),
    3,
  );
  const peak = argMax(level);
  const isDim = (each: number) => each < LEAST_BLAZE * level[peak];
  const first = level.findLastIndex((each, k) => k < peak && isDim(each)) + 1;
  const end = level.findIndex((each, k) => k > peak && isDim(each));
  const lit = bins.slice(first, end < 0 ? undefined : end).filter(({ snr }) => snr >= LEAST_SNR);
  return {
    x: Float64Array.from(lit, ({ at }) => at),
    y: Float64Array.from(lit, ({ mean }) => -Math.log(mean)),
    weight: Float64Array.from(lit, ({ snr }) => 1 / (snr ** -2 + ERROR_FLOOR ** 2)),
  };
}
