import { median } from '../../numeric/statistics.js';
import type { ExtractedObject } from '../extract/extract-frame.js';
import { middleOf } from '../extract/source.js';

/** An object in the light of a slit summed over wavelength. */
export interface SlitPeak {
  /** Along the slit, in pixels. */
  position: number;
  /** In a pixel on the trace. */
  level: number;
}

/** The area of a Gaussian over its height times its FWHM. */
const AREA_PER_FWHM = 1.0645;

export function peakOf({ source, spectrum }: Pick<ExtractedObject, 'source' | 'spectrum'>): SlitPeak {
  return { position: middleOf(source.centre), level: median(spectrum.flux) / (AREA_PER_FWHM * median(source.fwhm)) };
}

/** Whether another peak lies within `radius` times its brightness over this one's. */
export function isContaminated(peak: SlitPeak, peaks: readonly SlitPeak[], radius: number): boolean {
  return peaks.some(
    (other) =>
      other !== peak && Math.abs(other.position - peak.position) * Math.max(0, peak.level) < radius * other.level,
  );
}

/**
 * The stretch of the slit that belongs to each peak, given in rising position: `radius` on each side, within `limits`,
 * and no further than where it and a neighbour disturb each other least.
 */
export function objectIntervals(
  peaks: readonly SlitPeak[],
  limits: readonly [number, number],
  radius: (index: number) => number,
): [number, number][] {
  const borders = peaks.slice(1).map((upper, k) => {
    const lower = peaks[k];
    const share = lower.level > 0 && upper.level > 0 ? lower.level / (lower.level + upper.level) : 0.5;
    return lower.position + share * (upper.position - lower.position);
  });
  return peaks.map(({ position }, k) => [
    Math.max(position - radius(k), borders[k - 1] ?? limits[0]),
    Math.min(position + radius(k), borders[k] ?? limits[1]),
  ]);
}
