import { median, robustSigma, sum } from '../../numeric/statistics.js';
import type { LinearStokes } from './linear.js';
import type { Measured, StokesSpectrum } from './stokes.js';

export type WavelengthRange = readonly [low: number, high: number];

const CLIP = 5;
const EVERYWHERE: WavelengthRange = [0, Infinity];

/** The bins of a range that hold a value, less the outliers. */
function steadyBins(wave: Float64Array, { value, error }: Measured, [low, high]: WavelengthRange): number[] {
  const bins = [...wave.keys()].filter((i) => wave[i] >= low && wave[i] <= high && error[i] > 0);
  const centre = median(bins.map((i) => value[i]));
  const pulls = bins.map((i) => (value[i] - centre) / error[i]);
  const limit = CLIP * Math.max(1, robustSigma(pulls, 0));
  return bins.filter((_, k) => Math.abs(pulls[k]) <= limit);
}

/** The weighted mean of one of a spectrum's quantities, without outliers. The error allows for bins that share pixels. */
export function averageOver(
  { wave, correlation }: StokesSpectrum,
  measured: Measured,
  range = EVERYWHERE,
): { value: number; error: number } {
  const bins = steadyBins(wave, measured, range);
  const weights = bins.map((i) => measured.error[i] ** -2);
  const value = sum(bins.map((i, k) => weights[k] * measured.value[i])) / sum(weights);
  return { value, error: bins.length > 0 ? Math.sqrt(correlation / sum(weights)) : NaN };
}

/** The mean q and u of a range of wavelengths, or nothing where there are none. */
export function averageLinear(stokes: StokesSpectrum, range = EVERYWHERE): LinearStokes | undefined {
  const { q, u, covariance } = stokes;
  if (!q || !u) return undefined;
  const [meanQ, meanU] = [averageOver(stokes, q, range), averageOver(stokes, u, range)];
  if (Number.isNaN(meanQ.value + meanU.value)) return undefined;
  const coefficient = median(
    steadyBins(stokes.wave, q, range).map((i) => (covariance?.[i] ?? 0) / (q.error[i] * u.error[i])),
  );
  return {
    q: meanQ.value,
    u: meanU.value,
    qError: meanQ.error,
    uError: meanU.error,
    covariance: coefficient * meanQ.error * meanU.error,
  };
}
