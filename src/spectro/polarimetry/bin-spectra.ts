import { isBad } from '../detector/mask.js';
import type { Spectrum } from '../extract/spectrum.js';
import type { WavelengthGrid } from '../rectify/layout.js';

export type BeamSpectrum = Pick<Spectrum, 'wave' | 'flux' | 'error' | 'quality'>;

export interface BinnedSpectrum {
  /** NaN where less than half of the bin is usable. A bin that is partly usable is scaled up to its full width. */
  flux: Float64Array;
  variance: Float64Array;
  /** Bins that share a pixel are correlated: the variance of a sum of many is this factor above the sum of theirs. */
  correlation: number;
}

type Span = [low: number, high: number];

const LEAST_COVERAGE = 0.5;

/** The wavelength at the lower edge of pixel `i`, for `i` up to the number of pixels. */
function edgeOf(wave: Float64Array, i: number): number {
  if (i === 0) return 1.5 * wave[0] - 0.5 * wave[1];
  return i === wave.length ? 1.5 * wave[i - 1] - 0.5 * wave[i - 2] : 0.5 * (wave[i - 1] + wave[i]);
}

const isUsable = ({ flux, error, quality }: BeamSpectrum, i: number) =>
  !isBad(quality[i]) && Number.isFinite(flux[i]) && error[i] > 0 && error[i] < Infinity;

/** The rising stretches of wavelength over which every one of the spectra is usable. */
function commonSpans(spectra: readonly BeamSpectrum[]): Span[] {
  const gaps: Span[] = [];
  for (const spectrum of spectra) {
    const { wave } = spectrum;
    if (wave.length < 2) return [];
    gaps.push([-Infinity, edgeOf(wave, 0)], [edgeOf(wave, wave.length), Infinity]);
    for (let i = 0; i < wave.length; i++) if (!isUsable(spectrum, i)) gaps.push([edgeOf(wave, i), edgeOf(wave, i + 1)]);
  }
  const spans: Span[] = [];
  let reached = -Infinity;
  for (const [low, high] of gaps.sort((a, b) => a[0] - b[0] || 0)) {
    if (low > reached) spans.push([reached, low]);
    reached = Math.max(reached, high);
  }
  return spans;
}

function binWithin(
  spectrum: BeamSpectrum,
  spans: readonly Span[],
  { start, step, count }: WavelengthGrid,
): BinnedSpectrum {
  const [flux, variance, covered, unshared] = Array.from({ length: 4 }, () => new Float64Array(count));
  let first = 0;
  for (let i = 0; i < spectrum.wave.length; i++) {
    const low = edgeOf(spectrum.wave, i);
    const high = edgeOf(spectrum.wave, i + 1);
    while (first < spans.length && spans[first][1] <= low) first++;
    for (let bin = Math.max(0, Math.floor((low - start) / step)); bin < count && start + bin * step < high; bin++) {
      const from = Math.max(low, start + bin * step);
      const to = Math.min(high, start + (bin + 1) * step);
      let overlap = 0;
      for (let k = first; k < spans.length && spans[k][0] < to; k++) {
        overlap += Math.max(0, Math.min(to, spans[k][1]) - Math.max(from, spans[k][0]));
      }
      if (overlap === 0) continue;
      const share = overlap / (high - low);
      flux[bin] += share * spectrum.flux[i];
      variance[bin] += (share * spectrum.error[i]) ** 2;
      unshared[bin] += share * spectrum.error[i] ** 2;
      covered[bin] += overlap / step;
    }
  }
  let [whole, own] = [0, 0];
  for (let bin = 0; bin < count; bin++) {
    const usable = covered[bin] >= LEAST_COVERAGE;
    if (usable) {
      whole += 1;
      own += variance[bin] / unshared[bin];
    }
    flux[bin] = usable ? flux[bin] / covered[bin] : NaN;
    variance[bin] = usable ? variance[bin] / covered[bin] ** 2 : NaN;
  }
  return { flux, variance, correlation: whole > 0 ? whole / own : 1 };
}

/**
 * Shares each pixel's flux among the bins. A wavelength that is bad in one spectrum is left out of all of them:
 * otherwise a masked pixel on a spectral line would pass for polarisation.
 */
export function binTogether(spectra: readonly BeamSpectrum[], bins: WavelengthGrid): BinnedSpectrum[] {
  const spans = commonSpans(spectra);
  return spectra.map((spectrum) => binWithin(spectrum, spans, bins));
}
