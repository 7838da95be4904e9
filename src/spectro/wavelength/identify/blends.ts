import { clamp, derivativeOf, evaluatePolynomial, FWHM_PER_SIGMA, median } from '../../../numeric/index.js';
import { centroidSigma } from '../centroid.js';
import type { Peak } from '../peaks.js';
import type { Anchor } from './dispersion-fit.js';
import type { Match } from './grower.js';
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

/** Even a measured neighbour pulls by an uncertain amount, because real profiles are not Gaussian. */
const MEASURED_DOUBT = 0.5;

/** Where the centroid of a blend of Gaussians falls, and how far the doubts about their heights could move it. */
function blendCentre(components: readonly Component[], sigma: number): { offset: number; error: number } {
  let centre = 0;
  let error = 0;
  for (let pass = 0; pass < 4; pass++) {
    let moment = 0;
    let total = 0;
    let stiffness = 0;
    let squares = 0;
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

/** The usual width among the lines around this one, since focus changes along the detector. */
function localWidth(peaks: readonly Peak[], index: number): number {
  const start = clamp(index - 4, 0, Math.max(0, peaks.length - 9));
  return median(peaks.slice(start, start + 9).map((peak) => peak.fwhm));
}

/** The catalog's lines around a match, as tall as the data allow. */
function componentsOf(
  { arc, tables }: Context,
  { brightness, matches }: Candidate,
  match: Match,
  dispersion: number,
): Component[] {
  const { position, height } = arc.peaks[match.peak];
  const { wavelength } = match.feature;
  const reach = 2.2 * arc.fwhm * Math.abs(dispersion);
  const components: Component[] = [];
  const neighbours = matches.filter(({ feature }) => Math.abs(feature.wavelength - wavelength) < 1.3 * reach);
  tables.emitters.forEach(({ lines }, emitter) => {
    const scale = Math.exp(brightness.levels[emitter] + brightness.responseAt(emitter, position));
    if (!(scale > 0)) return;
    for (let i = firstFrom(lines, wavelength - reach); lines[i]?.wavelength < wavelength + reach; i++) {
      const line = lines[i];
      const distanceTo = ({ feature }: Match) => Math.abs((feature.wavelength - line.wavelength) / dispersion);
      const owner = neighbours.find((other) => other.feature.emitter === emitter && distanceTo(other) < 0.6 * arc.fwhm);
      const offset = (line.wavelength - wavelength) / dispersion;
      // A line with a peak of its own has been measured. One without cannot outshine the peak that it hides in.
      const measured =
        owner && arc.peaks[owner.peak].height * Math.min(1, line.strength / Math.exp(owner.feature.logStrength));
      const predicted = scale * line.strength;
      const ceiling = height * (Math.abs(offset) < 0.6 * arc.fwhm ? 2 : 0.7);
      components.push({
        offset,
        height: measured ?? (predicted * ceiling) / (predicted + ceiling),
        doubt: owner ? MEASURED_DOUBT : brightness.scatter,
      });
    }
  });
  return components;
}

/** The matches in rising pixel, ready for a precise fit. */
export function measureLines(context: Context, candidate: Candidate): MeasuredLine[] {
  const { arc, tables } = context;
  const slope = derivativeOf(candidate.fit.polynomial);
  const sigma = Math.hypot(arc.fwhm / FWHM_PER_SIGMA, centroidSigma(arc.fwhm));
  const matches = candidate.matches.toSorted((a, b) => arc.peaks[a.peak].position - arc.peaks[b.peak].position);
  const matchedPeaks = matches.map(({ peak }) => arc.peaks[peak]);
  const matchedPositions = new Set(matchedPeaks.map(({ position }) => position));
  const strangers = arc.allPeaks.filter(({ position }) => !matchedPositions.has(position));
  return matches.map((match, index): MeasuredLine => {
    const peak = matchedPeaks[index];
    const dispersion = evaluatePolynomial(slope, peak.position);
    const blend = blendCentre(componentsOf(context, candidate, match, dispersion), sigma);
    const nearby = strangers
      .filter(({ position }) => Math.abs(position - peak.position) < 4 * sigma)
      .map(({ position, height }) => ({ offset: position - peak.position, height, doubt: 1 }));
    const crowding = blendCentre([{ offset: 0, height: peak.height, doubt: 0 }, ...nearby], sigma).error;
    const widening = 0.3 * Math.max(0, peak.fwhm - 1.06 * localWidth(matchedPeaks, index));
    const { lamp, species } = tables.emitters[match.feature.emitter];
    return {
      pixel: peak.position,
      wavelength: match.feature.wavelength + blend.offset * dispersion,
      error: Math.hypot(peak.error, blend.error, crowding, widening),
      peak,
      species,
      lamp,
    };
  });
}
