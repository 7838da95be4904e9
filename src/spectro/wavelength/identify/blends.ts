import { derivativeOf, evaluatePolynomial, FWHM_PER_SIGMA, median } from '../../../numeric/index.js';
import { centroidSigma } from '../centroid.js';
import type { Peak } from '../peaks.js';
import type { Anchor } from './dispersion-fit.js';
import { firstFrom } from './line-table.js';
import type { Candidate, Context } from './weigh.js';

/** A matched peak, with the wavelength that its centroid should have and an error that allows for its neighbours. */
export interface MeasuredLine extends Anchor {
  peak: Peak;
  species: string;
  lamp: string;
}

interface Component {
  /** From the matched feature, in pixels. */
  offset: number;
  height: number;
  /** The relative error of that height. */
  doubt: number;
}

/** A lone line keeps its laboratory wavelength unless its neighbours move it by more than this many pixels. */
const NEGLIGIBLE_PULL = 0.01;

/** Where the centroid of a blend of Gaussians falls, and how far the doubts about their heights could move it. */
function blendCentre(components: readonly Component[], sigma: number): { offset: number; error: number } {
  let [centre, error] = [0, 0];
  for (let pass = 0; pass < 6; pass++) {
    let [moment, total, stiffness, squares] = [0, 0, 0, 0];
    for (const { offset, height, doubt } of components) {
      const z = (offset - centre) / sigma;
      const weight = height * Math.exp(-0.5 * z * z);
      moment += weight * z;
      total += weight;
      stiffness += weight * (1 - z * z);
      squares += (doubt * weight * z) ** 2;
    }
    stiffness = Math.max(stiffness, 0.4 * total);
    centre += (sigma * moment) / stiffness;
    error = (sigma * Math.sqrt(squares)) / stiffness;
  }
  return { offset: centre, error };
}

/** The width of single lines near a pixel, since focus changes along the detector. */
function localWidth(peaks: readonly Peak[], pixel: number): number {
  const nearest = peaks.toSorted((a, b) => Math.abs(a.position - pixel) - Math.abs(b.position - pixel)).slice(0, 9);
  return median(nearest.map((peak) => peak.fwhm));
}

export function measureLines({ arc, tables }: Context, { matches, fit, brightness }: Candidate): MeasuredLine[] {
  const slope = derivativeOf(fit.polynomial);
  const sigma = Math.hypot(arc.fwhm / FWHM_PER_SIGMA, centroidSigma(arc.fwhm));
  const matchedPeaks = matches.map(({ peak }) => arc.peaks[peak]);
  const strangers = arc.allPeaks.filter(({ position }) => !matchedPeaks.some((peak) => peak.position === position));
  const lines = matches.map(({ feature }, index): MeasuredLine => {
    const peak = matchedPeaks[index];
    const dispersion = evaluatePolynomial(slope, peak.position);
    const reach = 4 * sigma * Math.abs(dispersion);
    const components: Component[] = [];
    tables.emitters.forEach(({ lines }, emitter) => {
      const scale = Math.exp(brightness.levels[emitter] + brightness.responseAt(emitter, peak.position));
      if (!(scale > 0)) return;
      for (
        let i = firstFrom(lines, feature.wavelength - reach);
        lines[i]?.wavelength < feature.wavelength + reach;
        i++
      ) {
        const offset = (lines[i].wavelength - feature.wavelength) / dispersion;
        components.push({ offset, height: scale * lines[i].strength, doubt: brightness.scatter });
      }
    });
    const blend = blendCentre(components, sigma);
    const nearby = strangers
      .filter(({ position }) => Math.abs(position - peak.position) < 4 * sigma)
      .map(({ position, height }) => ({ offset: position - peak.position, height, doubt: 1 }));
    const crowding = blendCentre([{ offset: 0, height: peak.height, doubt: 0 }, ...nearby], sigma).error;
    const widening = 0.3 * Math.max(0, peak.fwhm - 1.06 * localWidth(matchedPeaks, peak.position));
    const { lamp, species } = tables.emitters[feature.emitter];
    return {
      pixel: peak.position,
      wavelength: feature.wavelength + (Math.abs(blend.offset) > NEGLIGIBLE_PULL ? blend.offset * dispersion : 0),
      error: Math.hypot(peak.error, blend.error, crowding, widening),
      peak,
      species,
      lamp,
    };
  });
  return lines.sort((a, b) => a.pixel - b.pixel);
}
