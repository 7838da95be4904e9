import { asFloat64, clamp, gaussianSmooth, median, quantile, type Values } from '../../numeric/index.js';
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
export function findPeaks(values: Values, options: PeakOptions = {}): PeakList {
  const flux = asFloat64(values);
  const saturated = options.saturated ?? clippedPixels(flux);
  const fwhm = options.fwhm ?? typicalWidth(flux, saturated);
  if (!(fwhm > 0)) return { peaks: [], fwhm: NaN };
  const sigma = Math.max(0.5, 0.22 * fwhm);
  const smooth = gaussianSmooth(flux, sigma);
  const noise = noiseByBlock(flux, fwhm);
  const least = (options.threshold ?? 6) / Math.sqrt(2 * Math.sqrt(Math.PI) * sigma);
  const peaks: Peak[] = [];
  const noiseAt = ({ index }: Summit) => noise[Math.min(noise.length - 1, Math.floor(index / NOISE_BLOCK))];
  const summits = summitsOf(smooth, Math.ceil(3 * fwhm));
  for (const summit of summits.filter((one) => !(one.prominence < least * noiseAt(one)))) {
    const peak = measurePeak(flux, summit, { fwhm, noise: noiseAt(summit), saturated });
    if (!peak) continue;
    const previous = peaks.at(-1);
    if (!previous || peak.position - previous.position > 0.5 * fwhm) peaks.push(peak);
    else if (peak.height > previous.height) peaks[peaks.length - 1] = peak;
  }
  return { peaks, fwhm };
}

function measurePeak(
  flux: Float64Array,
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

/** The lowest value on one side of a summit, within `reach` pixels and before any higher one. */
function dip(values: Float64Array, index: number, side: number, reach: number): number {
  const steps = Math.min(reach, side < 0 ? index : values.length - 1 - index);
  const top = values[index];
  let lowest = top;
  for (let k = 1; k <= steps && values[index + side * k] <= top; k++)
    lowest = Math.min(lowest, values[index + side * k]);
  return lowest;
}

/** Local maxima, each with its height above the higher of the two dips within `reach` pixels. */
function summitsOf(values: Float64Array, reach: number): Summit[] {
  const summits: Summit[] = [];
  for (let index = 1; index < values.length - 1; index++) {
    if (!(values[index] > values[index - 1] && values[index] >= values[index + 1])) continue;
    const base = Math.max(dip(values, index, -1, reach), dip(values, index, 1, reach));
    summits.push({ index, prominence: values[index] - base });
  }
  return summits;
}

function crossing(flux: Float64Array, index: number, side: number, level: number): number {
  for (let i = index; ; i += side) {
    if (i + side < 0 || i + side >= flux.length) return i;
    const next = flux[i + side];
    if (!(next > level)) return i + side * (clamp((flux[i] - level) / (flux[i] - next), 0, 1) || 0);
  }
}

function halfMaximumSpan(flux: Float64Array, index: number, height: number): { middle: number; width: number } {
  const level = flux[index] - height / 2;
  const left = crossing(flux, index, -1, level);
  const right = crossing(flux, index, 1, level);
  return { middle: (left + right) / 2, width: right - left };
}

/** Blends only widen lines, so the width is a low quantile of those of the brightest. */
function typicalWidth(flux: Float64Array, saturated: Uint8Array): number {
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
function clippedPixels(flux: Float64Array): Uint8Array {
  const top = quantile(flux, 1);
  const range = top - median(flux);
  const level = top - 0.01 * range;
  const mask = new Uint8Array(flux.length);
  let plateaus = 0;
  let exact = 0;
  for (let i = 0, run = 0; i < flux.length; i++) {
    mask[i] = +(flux[i] > level);
    run = mask[i] * (run + 1);
    plateaus += +(run === 3);
    exact += +(flux[i] === top);
  }
  return plateaus >= 3 || exact >= 3 ? mask : mask.fill(0);
}
