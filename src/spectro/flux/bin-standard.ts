import { bridgeGaps, intervalOf } from '../../numeric/interpolate.js';
import type { Values } from '../../numeric/statistics.js';
import { isBad } from '../detector/mask.js';
import type { Spectrum } from '../extract/spectrum.js';
import { rateFactors, type FluxExposure } from './exposure.js';
import { pixelEdges, pixelWidths, type StandardFlux } from './tables.js';

export type CountSpectrum = Pick<Spectrum, 'wave' | 'flux' | 'error' | 'quality'>;

/** A star's spectrum in the bins of its table: NaN for a bin that it does not fill. */
export interface BinnedStar {
  /** Electrons/s/Angstrom above the atmosphere, and its variance. */
  rate: Float64Array;
  variance: Float64Array;
  /** The same with each pixel multiplied by a function of wavelength. */
  weightedBy(factor: (wave: number) => number): Float64Array;
}

/** Masked pixels are interpolated, in a bin that has no more of them than this. */
const MOST_MASKED = 0.25;

function meansInBins(edges: Float64Array, values: Values, { wave, width }: StandardFlux): Float64Array {
  return wave.map((centre, row) => {
    const low = centre - width[row] / 2;
    const high = centre + width[row] / 2;
    if (low < edges[0] || high > edges[edges.length - 1]) return NaN;
    let total = 0;
    for (let i = intervalOf(edges, low); edges[i] < high; i++)
      total += values[i] * (Math.min(high, edges[i + 1]) - Math.max(low, edges[i]));
    return total / width[row];
  });
}

export function binStandard(spectrum: CountSpectrum, table: StandardFlux, exposure: FluxExposure): BinnedStar {
  const { wave, flux, error, quality } = spectrum;
  const edges = pixelEdges(wave);
  const widths = pixelWidths(wave);
  const factors = rateFactors(wave, widths, exposure);
  const lost = wave.map((_, i) => (isBad(quality[i]) || !Number.isFinite(factors[i] * flux[i] * error[i]) ? 1 : 0));
  // Only a gap can be bridged: the pixels beyond the outermost good ones spoil any bin that they touch.
  const [first, last] = [lost.indexOf(0), lost.lastIndexOf(0)];
  lost.fill(NaN, 0, Math.max(0, first)).fill(NaN, last + 1);
  const lostShare = meansInBins(edges, lost, table);
  const binned = (value: (i: number) => number) => {
    const pixels = bridgeGaps(wave.map((_, i) => (lost[i] === 0 ? value(i) : NaN)));
    return meansInBins(edges, pixels, table).map((mean, row) => (lostShare[row] <= MOST_MASKED ? mean : NaN));
  };
  const weightedBy = (factor: (wave: number) => number) => binned((i) => flux[i] * factors[i] * factor(wave[i]));
  const variance = binned((i) => (error[i] * factors[i]) ** 2 * widths[i]).map((mean, row) => mean / table.width[row]);
  return { rate: weightedBy(() => 1), variance, weightedBy };
}
