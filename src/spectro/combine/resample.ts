import { intervalOf } from '../../numeric/interpolate.js';
import { Flag, isBad } from '../detector/mask.js';
import type { Spectrum } from '../extract/spectrum.js';
import { pixelEdges } from '../flux/tables.js';

/** Whether a value is what fell in its pixel, as counts are, or a density per Angstrom. */
export type FluxKind = 'counts' | 'density';

/** A spectrum whose neighbouring rows may share noise. */
export interface ResampledSpectrum extends Spectrum {
  /** Adds in quadrature to the error of a sum over many rows, which `error` would understate. */
  binnedError: Float64Array;
}

/** A bin is masked unless good pixels cover this share of it. */
const LEAST_COVER = 0.8;
const SLIVER = 1e-6;

/** How alike the noise is in rows `lag` apart, given the ratio of their binned variance to their own. */
function correlation(ratio: number, lag: number): number {
  if (ratio >= 2) return Math.max(0, 1 - lag / ratio);
  return lag === 1 ? Math.max(0, (ratio - 1) / 2) : 0;
}

/** The variance of a sum of `count` rows from `first`, each times its share. */
function varianceOfSum(error: Float64Array, binned: Float64Array, shares: Float64Array, first: number, count: number) {
  let variance = 0;
  for (let a = 0; a < count; a++) {
    if (shares[a] === 0) continue;
    const part = shares[a] * error[first + a];
    const ratio = (binned[first + a] / error[first + a]) ** 2;
    variance += part * part;
    for (let b = a + 1; b < count && b - a < ratio; b++) {
      if (shares[b] > 0) variance += 2 * correlation(ratio, b - a) * part * shares[b] * error[first + b];
    }
  }
  return variance;
}

/**
 * Shares each pixel's light among the bins that it overlaps, so that the sum of counts, or the integral of a density,
 * is kept. Masked pixels give nothing. A masked bin holds NaN and the flags of its pixels.
 */
export function resampleSpectrum(
  spectrum: Spectrum & { binnedError?: Float64Array },
  wave: Float64Array,
  kind: FluxKind,
): ResampledSpectrum {
  const [from, to] = [pixelEdges(spectrum.wave), pixelEdges(wave)];
  const [flux, error, binnedError, sky] = [0, 1, 2, 3].map(() => new Float64Array(wave.length).fill(NaN));
  const quality = new Uint16Array(wave.length);
  const binned = spectrum.binnedError ?? spectrum.error;
  const shares = new Float64Array(spectrum.wave.length);

  for (let bin = 0; bin < wave.length; bin++) {
    const width = to[bin + 1] - to[bin];
    const first = intervalOf(from, to[bin]);
    let count = 0;
    let covered = 0;
    let total = 0;
    let skyTotal = 0;
    let binnedVariance = 0;
    let notes = 0;
    let faults = 0;
    for (let i = first; i < shares.length && from[i] < to[bin + 1]; i++) {
      const overlap = Math.min(from[i + 1], to[bin + 1]) - Math.max(from[i], to[bin]);
      const pixel = from[i + 1] - from[i];
      shares[count++] = 0;
      if (overlap < SLIVER * Math.min(width, pixel)) continue;
      if (isBad(spectrum.quality[i])) {
        faults |= spectrum.quality[i];
        continue;
      }
      const whole = kind === 'counts' ? 1 : pixel;
      const share = (whole * overlap) / pixel;
      shares[count - 1] = share;
      covered += overlap;
      total += share * spectrum.flux[i];
      skyTotal += share * spectrum.sky[i];
      binnedVariance += share * whole * binned[i] * binned[i];
      notes |= spectrum.quality[i];
    }
    if (covered < LEAST_COVER * width) {
      quality[bin] = faults || Flag.outsideSlit;
      continue;
    }
    const scale = (kind === 'counts' ? width : 1) / covered;
    flux[bin] = scale * total;
    sky[bin] = scale * skyTotal;
    error[bin] = scale * Math.sqrt(varianceOfSum(spectrum.error, binned, shares, first, count));
    binnedError[bin] = scale * Math.sqrt(binnedVariance);
    quality[bin] = notes;
  }
  return { wave, flux, error, binnedError, sky, quality };
}
