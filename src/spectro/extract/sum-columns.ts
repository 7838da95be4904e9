import { bridgeGaps } from '../../numeric/interpolate.js';
import { clamp } from '../../numeric/statistics.js';
import { Flag } from '../detector/mask.js';
import { skyVarianceAt, type SkyModel } from '../sky/sky-model.js';
import { weightOf, type Band, type Scene } from './band.js';
import { continuumOf } from './continuum.js';
import { isTooSharp, sharpnessLimit } from './cosmic-rays.js';
import type { Source } from './source.js';
import type { Spectrum } from './spectrum.js';

/** A spectrum in the order of the slit's columns, before it has wavelengths. */
export type ColumnSpectrum = Omit<Spectrum, 'wave'>;

export interface SumOptions {
  method: 'optimal' | 'aperture';
  /** Pixels from the trace that count. An optimal extraction still gives the flux of the whole profile. */
  radius?: number;
  /** The fit behind the scene's sky, whose error joins that of the pixels. */
  skyModel?: SkyModel;
}

/** An aperture of this many FWHM either side holds 99% of a seeing profile. */
const APERTURE_FWHM = 1.6;
/** A column is bad when it has lost this share of its light, or less to saturation, whose wings cannot be trusted. */
const MAX_LOST = 0.7;
const MAX_SATURATED = 0.1;
const TOO_BRIGHT = Flag.saturated | Flag.nonlinear;

/** Whether the light of an emission line follows no profile that was fitted, so that only a plain sum is fair. */
function defiesProfile(band: Band, [first, end]: [number, number]): boolean {
  let [chiSquared, pixels] = [0, 0];
  for (let k = first * band.span; k < end * band.span; k++) {
    const flux = band.flux[Math.floor(k / band.span)];
    const weight = weightOf(band, k, flux);
    chiSquared += weight * (band.value[k] - flux * band.profile[k]) ** 2;
    if (weight > 0) pixels++;
  }
  return chiSquared > 2 * pixels + 30;
}

interface SumRule {
  optimal: boolean;
  radius: number;
  /** Non-zero for the columns that are summed evenly. */
  plain: Uint8Array;
  centre: Float64Array;
  skyModel: SkyModel | undefined;
}

function sumColumn(scene: Scene, band: Band, column: number, rule: SumRule, into: ColumnSpectrum): void {
  const { cut, sky: skyValues, noiseScale } = scene;
  const { span, profile, index, s } = band;
  const { optimal, radius, plain, centre, skyModel } = rule;
  const { flux, error, sky, quality } = into;
  const estimate = band.flux[column];
  let total = 0;
  let norm = 0;
  let variance = 0;
  let gain = 0;
  let meanU = 0;
  let meanS = 0;
  let enclosed = 0;
  let lost = 0;
  let saturated = 0;
  let causes = 0;
  let skyTotal = 0;
  let skyNorm = 0;
  for (let k = column * span, end = k + span; k < end; k++) {
    const cover = clamp(radius + 0.5 - Math.abs(s[k] - centre[column]), 0, 1);
    if (cover === 0) continue;
    const i = index[k];
    const weight = weightOf(band, k, estimate);
    enclosed += cover * profile[k];
    // The sky is reported with even weights, so that its lines keep their shape whatever was flagged.
    if (i >= 0) skyTotal += cover * skyValues[i] * (optimal ? profile[k] : 1);
    if (i >= 0) skyNorm += cover * profile[k] * profile[k];
    if (weight === 0) {
      const flags = i >= 0 ? cut.mask[i] : Flag.outsideSlit;
      lost += cover * profile[k];
      if (flags & TOO_BRIGHT) saturated += profile[k];
      if (profile[k] > 0.02) causes |= flags;
      continue;
    }
    const share = plain[column] ? cover : cover * profile[k] * weight;
    total += share * band.value[k];
    norm += share * profile[k];
    variance +=
      share * share * (1 / weight + cut.responseVariance[i] * (skyValues[i] + Math.max(0, estimate) * profile[k]) ** 2);
    gain += share;
    meanU += share * cut.u[i];
    meanS += share * s[k];
  }
  const scale = (optimal ? 1 : enclosed) / norm;
  const skyVariance =
    skyModel && gain > 0 ? noiseScale * gain * gain * skyVarianceAt(skyModel, meanU / gain, meanS / gain) : 0;
  flux[column] = total * scale;
  error[column] = Math.sqrt(variance + skyVariance) * scale;
  sky[column] = optimal ? skyTotal / skyNorm : skyTotal;
  if (!(lost < MAX_LOST * enclosed && norm > 0) || saturated > MAX_SATURATED) quality[column] = causes || Flag.badPixel;
  else if (skyVariance > 25 * variance) quality[column] = Flag.noSky;
  else if (lost > 0.05 * enclosed) quality[column] = Flag.partialProfile;
  // What little is left of such a column is noise, and would swamp any plot.
  if (lost > 0.95 * enclosed) flux[column] = sky[column] = NaN;
}

/** The final flux, error, sky and flags of each column. `lines` are the columns of emission lines. */
export function sumColumns(
  scene: Scene,
  band: Band,
  source: Source,
  lines: readonly [number, number][],
  options: SumOptions,
): ColumnSpectrum {
  const { columns } = band;
  const optimal = options.method === 'optimal';
  const radius =
    options.radius ?? (optimal ? Infinity : APERTURE_FWHM * source.fwhm.reduce((a, b) => a + b / columns, 0));
  const plain = new Uint8Array(columns).fill(optimal ? 0 : 1);
  for (const line of lines) if (defiesProfile(band, line)) plain.fill(1, ...line);
  const [flux, error, sky] = [0, 1, 2].map(() => new Float64Array(columns));
  const quality = new Uint16Array(columns);

  const rule = { optimal, radius, plain, centre: source.centre, skyModel: options.skyModel };
  const spectrum = { flux, error, sky, quality };
  for (let column = 0; column < columns; column++) sumColumn(scene, band, column, rule, spectrum);
  return { flux: bridgeGaps(flux), error: bridgeGaps(error), sky: bridgeGaps(sky), quality };
}

/** Flags single columns too sharp to be lines: a hit that lay across the trace and so mimicked its profile. */
export function flagSpikes(spectrum: ColumnSpectrum, band: Band, fwhm: number): void {
  const continuum = continuumOf(band);
  const excess = band.flux.map((flux, column) => flux - continuum[column]);
  const limit = 2 * sharpnessLimit(fwhm);
  for (let column = 1; column + 1 < band.columns; column++) {
    const sigma = Math.hypot(spectrum.error[column], 0.01 * continuum[column]);
    const seen = Number.isFinite(band.variance[column - 1] + band.variance[column + 1]);
    const spike =
      seen &&
      excess[column] > Math.max(5 * sigma, excess[column - 1], excess[column + 1]) &&
      isTooSharp(excess[column], excess[column - 1], excess[column + 1], 0.75 * sigma, limit);
    if (spike) spectrum.quality[column] |= Flag.cosmicRay;
  }
}
