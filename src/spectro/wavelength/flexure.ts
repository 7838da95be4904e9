import { FWHM_PER_SIGMA, pixelGaussian } from '../../numeric/gaussian.js';
import {
  evaluatePolynomial,
  fitPolynomialBestDegree,
  polynomialOf,
  solvePolynomial,
  type Polynomial,
} from '../../numeric/polynomial.js';
import { argMax, median, sum } from '../../numeric/statistics.js';
import { centroidLine } from './centroid.js';
import type { SpectralLine } from './line-list.js';
import { findPeaks, type Peak } from './peaks.js';
import type { SlitSolution } from './slit-solution.js';

/** Where a sky line lies against where the arc's solution puts it, in pixels along x. */
export interface SkyOffset {
  wavelength: number;
  x: number;
  offset: number;
  error: number;
}

export interface SkyCheck {
  offsets: SkyOffset[];
  /** The sky has clear lines, and no shift brings them onto known ones. */
  contradicts: boolean;
}

export interface Flexure {
  /** Pixels against x: a wavelength that the arc puts at x lies at x plus this. */
  shift: Polynomial;
  error: number;
  lines: number;
}

interface Feature {
  wavelength: number;
  position: number;
  height: number;
  /** How far the unknown strengths of its neighbours could move it. */
  blendError: number;
}

/** Pixels: the flexure of one night, and what a grism that was taken out and put back can add. */
const NEAR_SHIFT = 15;
const FAR_SHIFT = 60;
/** How well one sky line's relative strength is known. */
const STRENGTH_DOUBT = 0.35;
/** The error of the arc's solution at any one place, and of a listed wavelength in Angstrom. */
const SOLUTION_ERROR = 0.02;
const LISTED_ERROR = 0.02;

/** The peaks that the listed lines would make at this resolution, measured just as the real ones are. */
function expectedFeatures(
  lines: readonly SpectralLine[],
  { dispersion, slit, valid }: SlitSolution,
  fwhm: number,
): Feature[] {
  const columns = slit.end - slit.start;
  const sigma = fwhm / FWHM_PER_SIGMA;
  const placed = lines
    .map((line) => ({
      ...line,
      position: solvePolynomial(dispersion, line.wavelength, valid[0], valid[1]) - slit.start,
    }))
    .filter(({ position }) => Number.isFinite(position));
  const model = new Float64Array(columns);
  for (const { position, strength } of placed) {
    const last = Math.min(columns - 1, position + 5 * sigma);
    for (let i = Math.max(0, Math.ceil(position - 5 * sigma)); i <= last; i++)
      model[i] += strength * pixelGaussian(i - position, sigma);
  }
  const features: Feature[] = [];
  for (let i = 1; i < columns - 1; i++) {
    const centroid = model[i] > model[i - 1] && model[i] >= model[i + 1] ? centroidLine(model, i, fwhm) : undefined;
    if (!centroid) continue;
    const near = placed.filter(({ position }) => Math.abs(position - centroid.position) < 2.5 * fwhm);
    const shares = near.map(
      ({ position, strength }) => strength * Math.exp(-(((position - centroid.position) / (2 * sigma)) ** 2)),
    );
    const pulls = near.map(({ position }, k) => (shares[k] / sum(shares)) * (position - centroid.position));
    features.push({
      ...centroid,
      wavelength: near[argMax(shares)].wavelength,
      blendError: STRENGTH_DOUBT * Math.hypot(...pulls),
    });
  }
  return features;
}

/** The shift within `reach` on which most pairs of a seen and an expected line agree, bright pairs counting most. */
function voteOnShift(peaks: readonly Peak[], features: readonly Feature[], tolerance: number, reach: number): number {
  const votes = new Float64Array(8 * reach + 1);
  for (const peak of peaks) {
    for (const feature of features) {
      const offset = peak.position - feature.position;
      const last = Math.min(votes.length - 1, 4 * (offset + reach + 4 * tolerance));
      for (let k = Math.max(0, Math.ceil(4 * (offset + reach - 4 * tolerance))); k <= last; k++) {
        const shift = k / 4 - reach;
        votes[k] +=
          Math.sqrt(peak.height * feature.height) *
          Math.exp(-0.5 * (((shift - offset) / tolerance) ** 2 + (shift / reach) ** 2));
      }
    }
  }
  return argMax(votes) / 4 - reach;
}

/** The seen lines that lie on expected ones after the best shift, if enough do. A far shift needs more of them. */
function pairLines(peaks: readonly Peak[], features: readonly Feature[], fwhm: number): [Peak, Feature][] {
  const tolerance = Math.max(0.5, 0.12 * fwhm);
  const light = sum(peaks.map(({ height }) => height));
  const [near, far] = [NEAR_SHIFT, FAR_SHIFT].map((reach) => {
    const shift = voteOnShift(peaks, features, tolerance, reach);
    const pairs = peaks.flatMap((peak): [Peak, Feature][] => {
      const feature = features.find(({ position }) => Math.abs(peak.position - position - shift) < 2 * tolerance);
      return feature ? [[peak, feature]] : [];
    });
    return { pairs, share: sum(pairs.map(([peak]) => peak.height)) / light };
  });
  if (far.pairs.length >= 4 && far.share > Math.max(0.7, near.share + 0.2)) return far.pairs;
  // A short list explains little of the light, but then most of its own lines must be there.
  return near.share > 0.4 || near.pairs.length >= Math.max(4, 0.6 * features.length) ? near.pairs : [];
}

/** Measures the sky's emission lines against a list. `sky` has one value for each column of the slit, along its centre. */
export function measureSkyOffsets(sky: Float64Array, solution: SlitSolution, lines: readonly SpectralLine[]): SkyCheck {
  const { slit, valid, dispersion } = solution;
  const found = findPeaks(sky, { saturated: new Uint8Array(sky.length) });
  const { fwhm } = found;
  // Bumps of a moonlit or twilit continuum are no emission lines.
  const peaks = found.peaks.filter(({ position, height, significance }) => {
    const x = slit.start + position;
    return significance > 6 && height > 0.3 * sky[Math.round(position)] && x > valid[0] && x < valid[1];
  });
  if (peaks.length === 0) return { offsets: [], contradicts: false };
  const brightest = Math.max(...peaks.map(({ height }) => height));
  const offsets = pairLines(peaks, expectedFeatures(lines, solution, fwhm), fwhm).map(([peak, feature]) => {
    const x = slit.start + feature.position;
    const step = Math.abs(evaluatePolynomial(dispersion, x + 0.5) - evaluatePolynomial(dispersion, x - 0.5));
    // Lines that the list lacks, and the continuum's own structure, move a faint line most.
    const unlisted =
      fwhm * (0.01 * (sky[Math.round(peak.position)] / peak.height - 1) + 0.002 * Math.sqrt(brightest / peak.height));
    const error = Math.hypot(peak.error, feature.blendError, unlisted, SOLUTION_ERROR, LISTED_ERROR / step);
    return { wavelength: feature.wavelength, x, offset: peak.position - feature.position, error };
  });
  // A slit much wider than the arc's turns the lines into bands, which prove nothing.
  const throughWideSlit = median(peaks.map((peak) => peak.fwhm)) > 2.5 * solution.fwhm;
  const clear = peaks.filter(({ significance }) => significance > 20).length;
  return { offsets, contradicts: offsets.length === 0 && clear >= 3 && !throughWideSlit };
}

/** The shift that the offsets call for, of a degree up to `maxDegree` as far as they hold it. Undefined if they tell too little. */
export function fitFlexure(offsets: readonly SkyOffset[], maxDegree = 0, minDegree = 0): Flexure | undefined {
  if (offsets.length === 0) return undefined;
  const weights = offsets.map(({ error }) => error ** -2);
  const degree = Math.min(minDegree, offsets.length - 1);
  const fit = fitPolynomialBestDegree(
    offsets.map(({ x }) => x),
    offsets.map(({ offset }) => offset),
    { weights, minDegree: degree, maxDegree, minScatter: 1, kappa: 3, penalty: 25 },
  );
  const error = Math.max(1, fit.scatter) / Math.sqrt(sum(weights.filter((_, k) => fit.used[k])));
  return error < 0.5 ? { shift: fit.polynomial, error, lines: fit.usedCount } : undefined;
}

export const NO_SHIFT: Polynomial = polynomialOf([0]);
