import type { Polynomial } from '../../../numeric/index.js';
import type { Peak } from '../peaks.js';
import type { Arc } from '../identify/arc.js';
import { PixelLookup } from '../identify/pixel-lookup.js';
import type { ArcLine } from '../identify/solution.js';
import type { SpectralLine } from '../line-list.js';
import type { LineStatus, LocatedLine, PredictedLine } from './location.js';

export const lookupOf = (relation: Polynomial, { length, domain }: Arc): PixelLookup =>
  new PixelLookup(relation, length, domain.centre);

/** The lines that a relation puts on the spectrum, in rising pixel. */
export function predictLines(arc: Arc, lines: readonly SpectralLine[], relation: Polynomial): PredictedLine[] {
  const lookup = lookupOf(relation, arc);
  return lines
    .filter(({ wavelength, strength }) => strength > 0 && wavelength >= lookup.bluest && wavelength <= lookup.reddest)
    .map((line) => ({ ...line, predictedPixel: lookup.pixelOf(line.wavelength) }))
    .sort((a, b) => a.predictedPixel - b.predictedPixel);
}

/** The item for which `distanceOf` is least in size, unless that is beyond `reach`. */
export function nearest<T>(items: readonly T[], distanceOf: (item: T) => number, reach = Infinity): T | undefined {
  let best: T | undefined;
  for (const item of items) {
    const distance = Math.abs(distanceOf(item));
    if (distance <= reach) [best, reach] = [item, distance];
  }
  return best;
}

export const peakNear = (peaks: readonly Peak[], pixel: number, radius: number): Peak | undefined =>
  nearest(peaks, ({ position }) => position - pixel, radius);

export type FittedLine = Pick<ArcLine, 'pixel' | 'wavelength' | 'species' | 'height'> & { status: LineStatus };

/**
 * The lines of the fit, and each other predicted line at the feature within `radius` of it. Without duplicates a
 * feature keeps the line that the fit gave it, or else the strongest.
 */
export function placeLines(
  arc: Arc,
  { predicted, fitted }: { predicted: readonly PredictedLine[]; fitted: readonly FittedLine[] },
  { prediction, dispersion }: { prediction: Polynomial; dispersion: Polynomial },
  { radius, no_dups }: { radius: number; no_dups: boolean },
): LocatedLine[] {
  const [before, after] = [prediction, dispersion].map((relation) => lookupOf(relation, arc));
  const listed = new Set<PredictedLine | undefined>();
  const located = fitted.map(({ pixel, wavelength, species, height, status }) => {
    const own = predicted.filter((line) => line.species === species);
    const line = nearest(own, (each) => each.wavelength - wavelength);
    listed.add(line);
    const predictedPixel = before.pixelOf(wavelength);
    return { wavelength, species, strength: line?.strength ?? 0, predictedPixel, pixel, height, status };
  });
  const taken = new Set(fitted.map(({ pixel }) => pixel));
  for (const line of predicted.filter((each) => !listed.has(each)).sort((a, b) => b.strength - a.strength)) {
    const peak = peakNear(arc.allPeaks, line.predictedPixel, radius);
    if (!peak || (no_dups && taken.has(peak.position))) continue;
    taken.add(peak.position);
    located.push({ ...line, pixel: peak.position, height: peak.height, status: 'nearby' });
  }
  return located
    .map((line) => ({ ...line, residualPixels: line.pixel - after.pixelOf(line.wavelength) }))
    .sort((a, b) => a.pixel - b.pixel);
}
