import { FWHM_PER_SIGMA } from '../../numeric/gaussian.js';
import { interpolate, intervalOf } from '../../numeric/interpolate.js';
import type { Spectrum } from '../extract/spectrum.js';

/** What a row adds to a squared width, over the squared wavelength. A row that is one of the old pixels adds nothing. */
function resamplingBlur(own: Float64Array, wave: Float64Array, row: number): number {
  const i = intervalOf(own, wave[row]);
  const next = Math.max(1, row);
  const [pixel, bin] = [own[i + 1] - own[i], wave[next] - wave[next - 1]];
  const phase = (wave[row] - own[i]) / pixel;
  const variance = phase * (1 - phase) * pixel ** 2 + Math.max(0, bin ** 2 - pixel ** 2) / 12;
  return (FWHM_PER_SIGMA / wave[row]) ** 2 * variance;
}

/**
 * The resolving power of a mean of spectra, from the weighted mean of their squared widths. `weightOf` gives a
 * spectrum's weight in a row. Undefined unless all state theirs; NaN in rows that none reaches.
 * `resampled` adds the usual blur of sharing pixels out among the rows of another grid.
 */
export function combineResolution(
  wave: Float64Array,
  spectra: readonly Pick<Spectrum, 'wave' | 'resolution'>[],
  weightOf: (spectrum: number, row: number) => number = () => 1,
  { resampled = false } = {},
): Float64Array | undefined {
  if (!spectra.every(({ resolution }) => resolution)) return undefined;
  return wave.map((at, row) => {
    let [total, weights] = [0, 0];
    spectra.forEach(({ wave: own, resolution = [] }, k) => {
      const weight = at >= own[0] && at <= own[own.length - 1] ? weightOf(k, row) : 0;
      if (!(weight > 0)) return;
      const power = interpolate(own, resolution, at);
      if (!(power > 0)) return;
      total += weight * (1 / power ** 2 + (resampled ? resamplingBlur(own, wave, row) : 0));
      weights += weight;
    });
    return Math.sqrt(weights / total);
  });
}
