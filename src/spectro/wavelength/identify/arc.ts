import { asFloat64, clamp, type Values } from '../../../numeric/index.js';
import { Refusal } from '../../verdict.js';
import { findPeaks, type Peak } from '../peaks.js';

export interface ArcPeak extends Peak {
  logHeight: number;
  /** The chance that no line list has this peak. Faint peaks are the likelier strangers. */
  strangeness: number;
  /** The log of the number of such peaks per pixel and per e-fold of height: what chance would offer. */
  logDensity: number;
}

/** An arc reduced to what identification needs. */
export interface Arc {
  length: number;
  fwhm: number;
  /** The variable of every fit: -1 to 1 over the detector. */
  domain: { centre: number; scale: number };
  /** The most telling first: bright, or the brightest of a faint stretch. */
  peaks: ArcPeak[];
  /** Every peak, in rising position. */
  allPeaks: Peak[];
  /** For each pixel, the log of the height below which a line there would go unnoticed. */
  logLimit: Float32Array;
}

export const MIN_LINES = 5;
const MAX_PEAKS = 120;
const MAX_PIXELS = 100_000;

export interface ArcOptions {
  /** The width of a line in pixels, in place of the measured one. */
  fwhm?: number;
  /** Peaks lower than this above their background are ignored. */
  leastHeight?: number;
  /** Peaks within a line's width of these pixels take part however faint they are. */
  wanted?: readonly number[];
}

export function measureArc(flux: Values, saturated?: Uint8Array, options: ArcOptions = {}): Arc {
  const { leastHeight = -Infinity, wanted = [] } = options;
  const { length } = flux;
  if (length > MAX_PIXELS)
    throw new Refusal('arc-too-long', `The arc has ${length} pixels; the limit is ${MAX_PIXELS}.`);
  const { peaks: found, fwhm } = findPeaks(flux, { saturated, fwhm: options.fwhm });
  const allPeaks = found.filter(({ height }) => !(height < leastHeight));
  if (allPeaks.length < MIN_LINES) {
    throw new Refusal(
      'too-few-lines',
      `The arc shows ${allPeaks.length} emission lines and at least ${MIN_LINES} are needed. Check that the lamps were on.`,
    );
  }
  const limits = detectionLimits(asFloat64(flux), allPeaks, fwhm);
  const asked = allPeaks.filter(({ position }) => wanted.some((pixel) => Math.abs(pixel - position) < fwhm));
  return {
    length,
    fwhm,
    domain: { centre: (length - 1) / 2, scale: (length - 1) / 2 },
    peaks: describePeaks([...new Set([...mostTelling(allPeaks, length), ...asked])], length),
    allPeaks,
    logLimit: leastHeight > 0 ? limits.map((limit) => Math.max(limit, Math.log(leastHeight))) : limits,
  };
}

function mostTelling(peaks: Peak[], length: number): Peak[] {
  const bright = peaks.toSorted((a, b) => b.height - a.height).slice(0, 4 * MAX_PEAKS);
  return bright
    .map((peak) => {
      const rival = bright.find((other) => Math.abs(other.position - peak.position) < length / 10) ?? peak;
      return { peak, salience: peak.height / rival.height ** 0.4 };
    })
    .sort((a, b) => b.salience - a.salience)
    .slice(0, MAX_PEAKS)
    .map(({ peak }) => peak);
}

function describePeaks(peaks: Peak[], length: number): ArcPeak[] {
  const logHeights = peaks.map((peak) => Math.log(peak.height));
  const reach = length / 6;
  return peaks.map((peak, rank) => {
    let near = 0;
    let alike = 0;
    for (let other = 0; other < peaks.length; other++) {
      near += Math.max(0, 1 - Math.abs(peaks[other].position - peak.position) / reach) / reach;
      alike += Math.max(0, 1 - Math.abs(logHeights[other] - logHeights[rank]) / 2) / 2;
    }
    const faintness = Math.max(Math.min(1, rank / 60), (logHeights[0] - logHeights[rank]) / 7, 10 / peak.significance);
    return {
      position: peak.position,
      error: peak.error,
      height: peak.height,
      fwhm: peak.fwhm,
      saturated: peak.saturated,
      significance: peak.significance,
      logHeight: logHeights[rank],
      strangeness: 0.05 + 0.45 * clamp(faintness, 0, 1) ** 2,
      logDensity: Math.log((near * alike) / peaks.length),
    };
  });
}

/** Nothing shows within `reach` of a bad pixel or an end. */
function hideNearGaps(limits: Float32Array, flux: Float64Array, reach: number): void {
  for (let i = 0; i < flux.length; i++) {
    if (i < reach || i + reach >= flux.length || !Number.isFinite(flux[i + reach] + flux[i] + flux[i - reach]))
      limits[i] = Infinity;
  }
}

function detectionLimits(flux: Float64Array, peaks: Peak[], fwhm: number): Float32Array {
  const limits = new Float32Array(flux.length);
  peaks.forEach((peak, index) => {
    const from = index === 0 ? 0 : Math.round((peaks[index - 1].position + peak.position) / 2);
    limits.fill(Math.log((6 * peak.height) / peak.significance), from);
  });
  for (const { position, height } of peaks) {
    const last = Math.min(flux.length - 1, position + 4 * fwhm);
    const logHeight = Math.log(height);
    for (let i = Math.max(0, Math.ceil(position - 4 * fwhm)); i <= last; i++) {
      const hidden = logHeight - 0.4 - 2.2 * Math.max(0, Math.abs(i - position) / fwhm - 1);
      if (hidden > limits[i]) limits[i] = hidden;
    }
  }
  hideNearGaps(limits, flux, Math.ceil(fwhm));
  return limits;
}
