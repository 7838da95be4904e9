import { bridgeGaps } from '../../numeric/interpolate.js';
import { Flag, isBad } from '../detector/mask.js';
import type { Spectrum } from '../extract/spectrum.js';
import { binCentre, type WavelengthGrid } from './layout.js';

/**
 * Shares a spectrum's counts among even bins. Variance is shared in the same way, so the errors are right for sums
 * over several bins and a little large for one. A bin takes the flags of its pixels; one beyond the spectrum is zero.
 */
export function rebinSpectrum(spectrum: Spectrum, grid: WavelengthGrid): Spectrum {
  const { start, step, count } = grid;
  const { wave, error: sigma, quality: flags } = spectrum;
  const counts = bridgeGaps(spectrum.flux.map((value, i) => (isBad(flags[i]) ? NaN : value)));
  const [flux, variance, sky, covered] = [0, 1, 2, 3].map(() => new Float64Array(count));
  const quality = new Uint16Array(count);
  const last = wave.length - 1;
  for (let i = 0; i <= last; i++) {
    const low = (wave[i] - (i > 0 ? wave[i] - wave[i - 1] : wave[1] - wave[0]) / 2 - start) / step;
    const high = (wave[i] + (i < last ? wave[i + 1] - wave[i] : wave[i] - wave[i - 1]) / 2 - start) / step;
    for (let bin = Math.max(0, Math.floor(low)); bin < high && bin < count; bin++) {
      const overlap = Math.min(high, bin + 1) - Math.max(low, bin);
      const share = overlap / (high - low);
      covered[bin] += overlap;
      flux[bin] += share * counts[i];
      variance[bin] += share * sigma[i] * sigma[i];
      sky[bin] += share * spectrum.sky[i];
      quality[bin] |= flags[i];
    }
  }
  for (let bin = 0; bin < count; bin++) {
    if (covered[bin] > 0.999) continue;
    flux[bin] = variance[bin] = sky[bin] = 0;
    quality[bin] = Flag.outsideSlit;
  }
  return { wave: flux.map((_, bin) => binCentre(grid, bin)), flux, error: variance.map(Math.sqrt), sky, quality };
}
