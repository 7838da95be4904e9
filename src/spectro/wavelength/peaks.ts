import { clamp, gaussianSmooth, median, quantile, type Values } from '../../numeric/index.js';
import { centroidLine } from './centroid.js';
import { NOISE_BLOCK, noiseByBlock } from './identify/noise.js';

export interface Peak {
  position: number;
  /** The standard error of `position` from noise alone. */
  error: number;
  height: number;
  fwhm: number;
  saturated: boolean;
  /** The height over the noise of the background. */
  significance: number;
}

export interface PeakOptions {
  /** Non-zero where a pixel is saturated. Without it, lines cut flat at one level count as saturated. */
  saturated?: Uint8Array;
  /** The width of a line in pixels, if it is known. */
  fwhm?: number;
  /** The least prominence, in units of the noise of the smoothed spectrum. */
  threshold?: number;
}

export interface PeakList {
  /** In rising position. */
  peaks: Peak[];
  /** The typical width of a single unsaturated line, in pixels; NaN if there is none. */
  fwhm: number;
}

interface Summit {
  index: number;
  prominence: number;
}

/** The emission lines of a spectrum in any units, with NaN for bad pixels. */
export function findPeaks(flux: Values, options: PeakOptions = {}): PeakList {
  const saturated = options.saturated ?? clippedPixels(flux);
  const fwhm = options.fwhm ?? typicalWidth(flux, saturated);
  if (!(fwhm > 0)) return { peaks: [], fwhm: NaN };
  const sigma = Math.max(0.5, 0.22 * fwhm);
  const smooth = gaussianSmooth(flux, sigma);
  const noise = noiseByBlock(flux, fwhm);
  const least = (options.threshold ?? 6) / Math.sqrt(2 * Math.sqrt(Math.PI) * sigma);
  const peaks: Peak[] = [];
  for (const summit of summitsOf(smooth, Math.ceil(3 * fwhm))) {
    const local = noise[Math.min(noise.length - 1, Math.floor(summit.index / NOISE_BLOCK))];
    if (summit.prominence < least * local) continue;
    const peak = measurePeak(flux, summit, { fwhm, noise: local, saturated });
    if (!peak) continue;
    const previous = peaks.at(-1);
    if (!previous || peak.position - previous.position > 0.5 * fwhm) peaks.push(peak);
    else if (peak.height > previous.height) peaks[peaks.length - 1] = peak;
  }
  return { peaks, fwhm };
}

function measurePeak(
  flux: Values,
  { index, prominence }: Summit,
  { fwhm, noise, saturated }: { fwhm: number; noise: number; saturated: Uint8Array },
): Peak | undefined {
  const span = halfMaximumSpan(flux, index, prominence);
  const isSaturated = touches(saturated, index, fwhm / 2);
  const centroid = isSaturated
    ? centroidLine(flux, span.middle, Math.max(fwhm, span.width))
    : centroidLine(flux, index, fwhm);
  // A spike much narrower than the lines is a cosmic ray or a hot pixel.
  if (!centroid || (span.width < 0.45 * fwhm && span.width < 1.6)) return undefined;
  // The gain is unknown, so take it that the background's noise is mostly shot noise.
  const variancePerCount = (noise * noise) / Math.max(centroid.background, 5 * noise);
  return {
    position: centroid.position,
    error: Math.hypot(noise * centroid.errorPerNoise, Math.sqrt(variancePerCount) * centroid.errorPerShotNoise),
    height: centroid.height,
    fwhm: halfMaximumSpan(flux, index, flux[index] - centroid.background).width || fwhm,
    saturated: isSaturated,
    significance: centroid.height / noise,
  };
}

function touches(mask: Uint8Array, index: number, radius: number): boolean {
  for (let i = Math.floor(index - radius); i <= Math.ceil(index + radius); i++) if (mask[i]) return true;
  return false;
}

/** Local maxima, each with its height above the higher of the two dips within `reach` pixels. */
function summitsOf(values: Values, reach: number): Summit[] {
  const dip = (index: number, side: number) => {
    let lowest = values[index];
    for (let i = index + side; Math.abs(i - index) <= reach && values[i] <= values[index]; i += side) {
      lowest = Math.min(lowest, values[i]);
    }
    return lowest;
  };
  const summits: Summit[] = [];
  for (let index = 1; index < values.length - 1; index++) {
    if (!(values[index] > values[index - 1] && values[index] >= values[index + 1])) continue;
    summits.push({ index, prominence: values[index] - Math.max(dip(index, -1), dip(index, 1)) });
  }
  return summits;
}

function halfMaximumSpan(flux: Values, index: number, height: number): { middle: number; width: number } {
  const level = flux[index] - height / 2;
  const [left, right] = [-1, 1].map((side) => {
    let i = index;
    while (flux[i + side] > level) i += side;
    return i + side * (clamp((flux[i] - level) / (flux[i] - flux[i + side]), 0, 1) || 0);
  });
  return { middle: (left + right) / 2, width: right - left };
}

/** Blends only widen lines, so the width is a low quantile of those of the brightest. */
function typicalWidth(flux: Values, saturated: Uint8Array): number {
  const summits = summitsOf(gaussianSmooth(flux, 0.7), 40).sort((a, b) => b.prominence - a.prominence);
  const noise = median(noiseByBlock(flux, 2));
  const clear = summits.filter(({ prominence }, rank) => rank < 3 || prominence > 10 * noise).slice(0, 40);
  const unsaturated = clear.filter(({ index }) => !touches(saturated, index, 1));
  const widths = (unsaturated.length > 0 ? unsaturated : clear)
    .slice(0, 20)
    .map(({ index, prominence }) => halfMaximumSpan(flux, index, prominence).width);
  const resolved = widths.filter((width) => width > 1.3);
  return Math.max(1.5, quantile(resolved.length >= 3 ? resolved : widths, 0.4));
}

/** The pixels at the highest level, if several lines are cut flat there or one is cut exactly. */
function clippedPixels(flux: Values): Uint8Array {
  const top = quantile(flux, 1);
  const range = top - median(flux);
  const mask = Uint8Array.from(flux, (value) => (value > top - 0.01 * range ? 1 : 0));
  let [plateaus, exact] = [0, 0];
  for (let i = 0; i < flux.length; i++) {
    if (mask[i] && mask[i + 1] && mask[i + 2] && !mask[i - 1]) plateaus++;
    if (flux[i] === top) exact++;
  }
  return plateaus >= 3 || exact >= 3 ? mask : mask.fill(0);
}
