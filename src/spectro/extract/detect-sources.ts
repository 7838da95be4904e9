import { FWHM_PER_SIGMA } from '../../numeric/gaussian.js';
import { parabolaVertex, sampleAt } from '../../numeric/interpolate.js';
import {
  evaluatePolynomial,
  fitPolynomialBestDegree,
  polynomialOf,
  samplePolynomial,
  type Polynomial,
} from '../../numeric/polynomial.js';
import { argMax, clamp, quantile } from '../../numeric/statistics.js';
import { combineBlocks, type BlockProfiles, type SlitProfile } from './block-profiles.js';
import { SEEING_SHAPE } from './profile-shape.js';
import type { Source } from './source.js';

export interface DetectionOptions {
  /** The least S/N of an object's whole continuum. */
  threshold?: number;
  /** Slit coordinates at mid-spectrum at which to extract, instead of searching. */
  positions?: readonly number[];
}

interface Summit {
  bin: number;
  height: number;
  prominence: number;
  fwhm: number;
  significance: number;
}

export const DETECTION_THRESHOLD = 7;
const SEARCH_SIGMA = 1.5;
const DEFAULT_FWHM = 4;
/** The steepest trace that is searched for, in pixels per column. */
const MAX_SLOPE = 0.025;

/** The lowest that the profile falls on one side of a summit before it rises higher. */
function dipBeside(signal: Float64Array, summit: number, side: number): number {
  const height = signal[summit];
  let lowest = height;
  for (let j = summit + side; j >= 0 && j < signal.length && Number.isFinite(signal[j]); j += side) {
    if (signal[j] > height || Math.abs(j - summit) >= 40) return lowest;
    lowest = Math.min(lowest, signal[j]);
  }
  // An object near the end of the slit need not fall all the way on that side.
  return height - 2 * (height - lowest);
}

/** Where the profile falls to `level` on one side of a summit. */
function crossingBeside(signal: Float64Array, summit: number, side: number, level: number): number {
  let j = summit;
  for (; j + side >= 0 && j + side < signal.length; j += side) {
    if (!(signal[j + side] > level))
      return j + side * (clamp((signal[j] - level) / (signal[j] - signal[j + side]), 0, 1) || 0);
  }
  return j;
}

function summitBins({ signal, noise }: SlitProfile): number[] {
  const bins: number[] = [];
  for (let k = 1; k < signal.length - 1; k++)
    if (signal[k] > 3 * noise[k] && signal[k] > signal[k - 1] && signal[k] >= signal[k + 1]) bins.push(k);
  return bins;
}

function summitsOf(profile: SlitProfile, sigma: number): Summit[] {
  const { signal, noise } = profile;
  const summits = summitBins(profile).map((k) => {
    const height = signal[k];
    const prominence = height - Math.max(0, dipBeside(signal, k, -1), dipBeside(signal, k, 1));
    const level = height - prominence / 2;
    const width = crossingBeside(signal, k, 1, level) - crossingBeside(signal, k, -1, level);
    return {
      bin: k + parabolaVertex(signal[k - 1], height, signal[k + 1]),
      height,
      prominence,
      fwhm: Math.sqrt(Math.max(1, width ** 2 - (FWHM_PER_SIGMA * sigma) ** 2)),
      significance: prominence / noise[k],
    };
  });
  return summits.sort((a, b) => b.significance - a.significance);
}

/** The straight trace along which the clearest object stands out most; along the slit's own edges unless clearly better. */
function bestSlope(profiles: BlockProfiles, columns: number): { line: Polynomial; summit?: Summit } {
  const along = (drift: number): { line: Polynomial; summit?: Summit; score: number } => {
    const line = polynomialOf([0, drift], (columns - 1) / 2, columns);
    const shifts = profiles.columns.map((column) => evaluatePolynomial(line, column));
    const summit = summitsOf(combineBlocks(profiles, shifts, SEARCH_SIGMA), SEARCH_SIGMA).at(0);
    return { line, summit, score: (summit?.significance ?? 0) ** 2 };
  };
  const level = along(0);
  const steps = Math.ceil(Math.min(MAX_SLOPE * columns, profiles.bins / 4) / 2);
  const best = Array.from({ length: 2 * steps + 1 }, (_, k) => along(2 * (k - steps))).reduce((a, b) =>
    b.score > a.score ? b : a,
  );
  return best.score > level.score + 16 && best.score > 64 ? best : level;
}

/** The clearest object's drift along the slit against column, zero at mid-spectrum. */
function guideTrace(profiles: BlockProfiles, columns: number): { guide: Polynomial; fwhm: number } {
  const { line, summit } = bestSlope(profiles, columns);
  if (!summit || summit.significance < DETECTION_THRESHOLD) return { guide: line, fwhm: DEFAULT_FWHM };
  const fwhm = clamp(summit.fwhm, 1.5, 20);
  const sigma = Math.max(1, fwhm / FWHM_PER_SIGMA);
  const cuts = profiles.columns.map((_, block) =>
    combineBlocks(
      profiles,
      profiles.columns.map((_, b) => (b === block ? 0 : NaN)),
      sigma,
    ),
  );
  const expected = profiles.columns.map((column) => summit.bin + evaluatePolynomial(line, column));
  const from = argMax(cuts.map(({ signal, noise }, b) => sampleAt(signal, expected[b]) / sampleAt(noise, expected[b])));
  const found: { column: number; bin: number; weight: number }[] = [];
  for (const direction of [1, -1]) {
    let offset = 0;
    for (let b = direction > 0 ? from : from - 1; b >= 0 && b < profiles.blocks; b += direction) {
      const near = summitsOf(cuts[b], sigma).find(
        ({ bin }) => Math.abs(bin - expected[b] - offset) < Math.max(2.5, 0.6 * fwhm),
      );
      if (!near || near.significance < 5) continue;
      offset = near.bin - expected[b];
      found.push({
        column: profiles.columns[b],
        bin: near.bin,
        weight: 1 / (0.15 ** 2 + (fwhm / near.significance) ** 2),
      });
    }
  }
  if (found.length < Math.max(4, profiles.blocks / 3)) return { guide: line, fwhm };
  const { polynomial } = fitPolynomialBestDegree(
    found.map(({ column }) => column),
    found.map(({ bin }) => bin),
    {
      weights: found.map(({ weight }) => weight),
      maxDegree: found.length > 0.8 * profiles.blocks ? 4 : 2,
      minScatter: 1,
    },
  );
  polynomial.coefficients[0] -= evaluatePolynomial(polynomial, (columns - 1) / 2);
  return { guide: polynomial, fwhm };
}

/** How much rougher than its noise the profile is from row to row, as with a slit that no flat has smoothed. */
function roughness({ signal, noise }: SlitProfile): number {
  const LOWER_QUARTILE_OF_NORMAL = 0.3186;
  const curvature = signal.map(
    (value, k) => Math.abs(2 * value - signal[k - 2] - signal[k + 2]) / (Math.sqrt(6) * noise[k]),
  );
  return Math.max(1, quantile(curvature, 0.25) / LOWER_QUARTILE_OF_NORMAL || 1);
}

/** Whether the light is still there without the two blocks that give most: a ghost or a blemish is not. */
function isContinuous(
  profiles: BlockProfiles,
  shifts: readonly number[],
  { bin, significance }: Summit,
  sigma: number,
): boolean {
  const at = Math.round(bin);
  const gifts = shifts.map((shift, block) => {
    const k = block * profiles.bins + clamp(at + Math.round(shift), 1, profiles.bins - 2);
    return [k - 1, k, k + 1].reduce((total, j) => total + profiles.signal[j] * profiles.weight[j], 0);
  });
  const limit = gifts.toSorted((a, b) => b - a)[Math.min(1, profiles.blocks >> 3)];
  const { signal, noise } = combineBlocks(
    profiles,
    shifts.map((shift, block) => (gifts[block] >= limit ? NaN : shift)),
    sigma,
  );
  return signal[at] / noise[at] > Math.max(3.5, 0.2 * significance);
}

/** The objects with a continuum on a slit, in rising position. All follow the trace of the clearest one. */
export function detectSources(profiles: BlockProfiles, columns: number, options: DetectionOptions = {}): Source[] {
  const { threshold = DETECTION_THRESHOLD, positions } = options;
  const { guide, fwhm } = guideTrace(profiles, columns);
  const shifts = profiles.columns.map((column) => evaluatePolynomial(guide, column));
  const sigma = clamp((0.8 * fwhm) / FWHM_PER_SIGMA, 0.7, 4);
  const profile = combineBlocks(profiles, shifts, sigma);
  const source = (s: number, width: number, significance: number): Source => ({
    centre: samplePolynomial(guide, columns).map((drift) => s + drift),
    fwhm: new Float64Array(columns).fill(width),
    shape: SEEING_SHAPE,
    significance,
    manual: positions !== undefined,
  });
  if (positions) {
    const significanceAt = (bin: number): number =>
      Math.max(0, sampleAt(profile.signal, bin) / sampleAt(profile.noise, bin)) || 0;
    return positions.toSorted((a, b) => a - b).map((s) => source(s, fwhm, significanceAt(s - profiles.sOrigin)));
  }
  const least = threshold * roughness(combineBlocks(profiles, shifts, 0));
  // Objects that fill a short slit make its profile look rough, and must not hide themselves that way.
  const isBeyondRipples = ({ significance, prominence }: Summit): boolean =>
    significance > 8 * threshold && prominence > 0.25 * profiles.sky;
  return summitsOf(profile, sigma)
    .filter((summit, rank) => {
      // Ripples of the slit's transmission ride on the sky and on the wings of bright objects.
      const standsOut =
        (summit.significance > least || isBeyondRipples(summit)) &&
        summit.prominence > 0.05 * summit.height + Math.max(0.004, 3 * profiles.responseError) * profiles.sky;
      const isSeeingWide = rank === 0 || summit.fwhm > Math.min(0.4 * fwhm, 2);
      return standsOut && isSeeingWide && isContinuous(profiles, shifts, summit, sigma);
    })
    .sort((a, b) => a.bin - b.bin)
    .map((summit) =>
      source(
        profiles.sOrigin + summit.bin,
        summit.significance > 20 ? clamp(summit.fwhm, 0.8 * fwhm, 25) : fwhm,
        summit.significance,
      ),
    );
}
