import { ApertureSum, sumAperture } from '../../kernels/index.js';
import { bridgeGaps } from '../../numeric/interpolate.js';
import { mean } from '../../numeric/statistics.js';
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
const FLAGS = { outside: Flag.outsideSlit, tooBright: Flag.saturated | Flag.nonlinear };
const { noSky, partialProfile } = Flag;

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

/** The variance that the error of the fitted sky adds to each column's sum. */
function skyVariances(sums: Float64Array, skyModel: SkyModel, noiseScale: number, into: Float64Array): void {
  for (let column = 0, at = 0; column < into.length; column++, at += ApertureSum.count) {
    const gain = sums[at + ApertureSum.gain];
    if (!(gain > 0)) continue;
    const variance = skyVarianceAt(skyModel, sums[at + ApertureSum.meanU], sums[at + ApertureSum.meanS]);
    into[column] = noiseScale * gain * gain * variance;
  }
}

function finishColumn(sums: Float64Array, column: number, skyVariance: number, optimal: boolean, into: ColumnSpectrum) {
  const at = column * ApertureSum.count;
  const norm = sums[at + ApertureSum.norm];
  const variance = sums[at + ApertureSum.variance];
  const enclosed = sums[at + ApertureSum.enclosed];
  const lost = sums[at + ApertureSum.lost];
  const causes = sums[at + ApertureSum.causes] || Flag.badPixel;
  // What little is left of such a column is noise, and would swamp any plot.
  const kept = lost > 0.95 * enclosed ? NaN : 1;
  const scale = (optimal ? 1 : enclosed) / norm;
  into.flux[column] = kept * sums[at + ApertureSum.total] * scale;
  into.error[column] = Math.sqrt(variance + skyVariance) * scale;
  into.sky[column] = (kept * sums[at + ApertureSum.skyTotal]) / (optimal ? sums[at + ApertureSum.skyNorm] : 1);
  const isBad = !(lost < MAX_LOST * enclosed && norm > 0) || sums[at + ApertureSum.saturated] > MAX_SATURATED;
  const note = lost > 0.05 * enclosed ? partialProfile : 0;
  into.quality[column] = isBad ? causes : skyVariance > 25 * variance ? noSky : note;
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
  const radius = options.radius ?? (optimal ? Infinity : APERTURE_FWHM * mean(source.fwhm));
  const plain = new Uint8Array(columns).fill(optimal ? 0 : 1);
  for (const line of lines) if (defiesProfile(band, line)) plain.fill(1, ...line);
  const [flux, error, sky] = [0, 1, 2].map(() => new Float64Array(columns));
  const quality = new Uint16Array(columns);

  const sums = sumAperture(band, scene, { centre: source.centre, radius, optimal, plain, ...FLAGS });
  const ofSky = new Float64Array(columns);
  if (options.skyModel) skyVariances(sums, options.skyModel, scene.noiseScale, ofSky);
  const spectrum = { flux, error, sky, quality };
  for (let column = 0; column < columns; column++) finishColumn(sums, column, ofSky[column], optimal, spectrum);
  return { flux: bridgeGaps(flux), error: bridgeGaps(error), sky: bridgeGaps(sky), quality };
}

/** The columns whose flux stands over 5 sigma above the continuum. */
function raisedColumns(flux: Float64Array, continuum: Float64Array, error: Float64Array): number[] {
  const raised: number[] = [];
  for (let column = 1; column + 1 < flux.length; column++)
    if (flux[column] - continuum[column] > 5 * error[column]) raised.push(column);
  return raised;
}

/** Flags single columns too sharp to be lines: a hit that lay across the trace and so mimicked its profile. */
export function flagSpikes(spectrum: ColumnSpectrum, band: Band, fwhm: number): void {
  const continuum = continuumOf(band);
  const limit = 2 * sharpnessLimit(fwhm);
  for (const column of raisedColumns(band.flux, continuum, spectrum.error)) {
    const [before, excess, after] = [column - 1, column, column + 1].map((k) => band.flux[k] - continuum[k]);
    const sigma = Math.hypot(spectrum.error[column], 0.01 * continuum[column]);
    const seen = Number.isFinite(band.variance[column - 1] + band.variance[column + 1]);
    const spike =
      seen && excess > Math.max(5 * sigma, before, after) && isTooSharp(excess, before, after, 0.75 * sigma, limit);
    if (spike) spectrum.quality[column] |= Flag.cosmicRay;
  }
}
