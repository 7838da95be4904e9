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

const MAX_SHIFT = 15;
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

/** The shift on which most pairs of a seen and an expected line agree, bright pairs counting most. */
function voteOnShift(peaks: readonly Peak[], features: readonly Feature[], tolerance: number): number {
  const shifts = Array.from({ length: 8 * MAX_SHIFT + 1 }, (_, k) => k / 4 - MAX_SHIFT);
  const votes = new Float64Array(shifts.length);
  for (const peak of peaks) {
    for (const feature of features) {
      const offset = peak.position - feature.position;
      if (Math.abs(offset) > MAX_SHIFT) continue;
      const weight = Math.sqrt(peak.height * feature.height);
      shifts.forEach(
        (shift, k) =>
          (votes[k] += weight * Math.exp(-0.5 * ((shift - offset) / tolerance) ** 2 - 0.5 * (shift / MAX_SHIFT) ** 2)),
      );
    }
  }
  return shifts[argMax(votes)];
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
  const features = expectedFeatures(lines, solution, fwhm);
  const tolerance = Math.max(0.5, 0.12 * fwhm);
  const shift = voteOnShift(peaks, features, tolerance);
  const brightest = Math.max(...peaks.map(({ height }) => height));
  const offsets: SkyOffset[] = [];
  let matched = 0;
  for (const peak of peaks) {
    const feature = features.find(({ position }) => Math.abs(peak.position - position - shift) < 2 * tolerance);
    if (!feature) continue;
    matched += peak.height;
    const x = slit.start + feature.position;
    const step = Math.abs(evaluatePolynomial(dispersion, x + 0.5) - evaluatePolynomial(dispersion, x - 0.5));
    // Lines that the list lacks, and the continuum's own structure, move a faint line most.
    const unlisted =
      fwhm * (0.01 * (sky[Math.round(peak.position)] / peak.height - 1) + 0.002 * Math.sqrt(brightest / peak.height));
    const error = Math.hypot(peak.error, feature.blendError, unlisted, SOLUTION_ERROR, LISTED_ERROR / step);
    offsets.push({ wavelength: feature.wavelength, x, offset: peak.position - feature.position, error });
  }
  // A short list explains little of the light, but then most of its own lines must be there.
  const agreed =
    matched > 0.4 * sum(peaks.map(({ height }) => height)) || offsets.length >= Math.max(4, 0.6 * features.length);
  // A slit much wider than the arc's turns the lines into bands, which prove nothing.
  const throughWideSlit = median(peaks.map((peak) => peak.fwhm)) > 2.5 * solution.fwhm;
  const clear = peaks.filter(({ significance }) => significance > 20).length;
  return { offsets: agreed ? offsets : [], contradicts: !agreed && clear >= 3 && !throughWideSlit };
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
