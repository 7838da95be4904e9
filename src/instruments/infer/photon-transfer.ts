import { MAD_TO_SIGMA, median, quantile, robustSigma } from '../../numeric/statistics.js';
import { dot } from '../../numeric/vector/arithmetic.js';
import { biasLevel } from './mosaic.js';
import type { FoundAmplifier } from './regions.js';
import { patchPlace } from './survey.js';
import type { View } from './views.js';

/** Electrons per adu, with its relative error. */
export interface MeasuredGain {
  gain: number;
  error: number;
  pairs: number;
}

/** Adu above the bias level, and a draw of the noise there. Both are NaN for a patch that is of no use. */
interface Draws {
  levels: Float64Array;
  ripples: Float64Array;
}

/** `pattern` is 1 where the differences in sensitivity between pixels have not been cancelled. */
interface Point {
  level: number;
  variance: number;
  count: number;
  pattern: 0 | 1;
}

const PER_POINT = 120;

function drawsOf(amplifier: FoundAmplifier, views: readonly View[], saturation: number): Draws[] {
  const { x0, x1, y0, y1 } = amplifier.data;
  const inside = [...views[0].levels.keys()].filter((k) => {
    const { x, y } = patchPlace(k, views[0].size.x, views[0].size.y);
    return x > x0 && x < x1 - 1 && y > y0 && y < y1 - 1;
  });
  return views.map((view) => {
    const bias = biasLevel(amplifier, view, views);
    // Towards a full well, charge spreads and the noise falls.
    const usable = (k: number) => view.levels[k] < 0.7 * saturation && !Number.isNaN(view.ripples[k]);
    return {
      levels: Float64Array.from(inside, (k) => (usable(k) ? view.levels[k] - bias : NaN)),
      ripples: Float64Array.from(inside, (k) => (usable(k) ? view.ripples[k] : NaN)),
    };
  });
}

/** The difference of two exposures of the same scene, or nothing if they are not. */
function difference(a: Draws, b: Draws, noise: number): Draws | undefined {
  const ratios = a.levels.map((level, k) => (level > 20 * noise ? level / b.levels[k] : NaN)).filter(Number.isFinite);
  const ratio = median(ratios);
  if (ratios.length < 0.1 * a.levels.length || !(ratio > 0.3 && robustSigma(ratios) < 0.1 * ratio)) return undefined;
  const norm = 1 + ratio ** 2;
  return {
    levels: a.levels.map((level, k) => (level + ratio ** 2 * b.levels[k]) / norm),
    ripples: a.ripples.map((ripple, k) => (ripple - ratio * b.ripples[k]) / Math.sqrt(norm)),
  };
}

/** Cosmic rays and bad pixels are clipped at four sigma, which takes 0.1% of a normal variance. */
function clippedVariance(values: Float64Array): number {
  const reach = 4.2 * MAD_TO_SIGMA * median(values.map(Math.abs));
  const kept = values.filter((value) => Math.abs(value) <= reach);
  return kept.reduce((sum, value) => sum + value * value, 0) / kept.length;
}

/** Patches of like level make one point, in which the level spans no more than a factor of two. */
function pointsOf(draws: Draws[], pattern: 0 | 1, noise: number): Point[] {
  const all = draws
    .flatMap(({ levels, ripples }) => Array.from(levels, (level, k) => ({ level, ripple: ripples[k] })))
    .filter(({ level }) => !Number.isNaN(level))
    .sort((a, b) => a.level - b.level);
  const points: Point[] = [];
  for (let from = 0, to = 0; from < all.length; from = to) {
    const top = all[from].level + Math.max(Math.abs(all[from].level), noise ** 2);
    while (to < all.length && to - from < Math.max(PER_POINT, all.length / 40) && all[to].level <= top) to++;
    const part = all.slice(from, to);
    const variance = clippedVariance(Float64Array.from(part, ({ ripple }) => ripple));
    const level = part.reduce((sum, draw) => sum + draw.level, 0) / part.length;
    if (part.length >= 20 && variance > 0) points.push({ level, variance, count: part.length, pattern });
  }
  return points;
}

/** Inverts a small positive definite matrix in place. */
function invert(matrix: number[][]): number[][] {
  matrix.forEach((row, k) => {
    const pivot = row[k];
    row[k] = 1;
    row.forEach((value, j) => (row[j] = value / pivot));
    for (const other of matrix) {
      if (other === row) continue;
      const factor = other[k];
      other[k] = 0;
      row.forEach((value, j) => (other[j] -= factor * value));
    }
  });
  return matrix;
}

/** Fits variance = read noise² + level / gain + (pattern x level)², weighted by the model. */
function fitTransfer(points: Point[], withPattern: boolean): Omit<MeasuredGain, 'pairs'> | undefined {
  const terms = points.map(({ level, pattern }) => (withPattern ? [1, level, pattern * level ** 2] : [1, level]));
  if (points.length < 4) return undefined;
  let model = points.map(({ variance }) => variance);
  let [solution, covariance, misfit] = [[0], [[0]], 0];
  for (let round = 0; round < 4; round++) {
    const pulls = points.map(({ variance, count }, k) => (variance / model[k] - 1) * Math.sqrt(count / 2));
    const weights = points.map(({ count }, k) => count / 2 / model[k] ** 2 / Math.max(1, (pulls[k] / 3) ** 2));
    const total = (term: (k: number) => number) => weights.reduce((sum, weight, k) => sum + weight * term(k), 0);
    covariance = invert(terms[0].map((_, i) => terms[0].map((_, j) => total((k) => terms[k][i] * terms[k][j]))));
    const moments = terms[0].map((_, i) => total((k) => terms[k][i] * points[k].variance));
    solution = covariance.map((row) => dot(row, moments));
    model = terms.map((row, k) => Math.max(dot(row, solution), 0.3 * points[k].variance));
    misfit = total((k) => (points[k].variance - model[k]) ** 2) / (points.length - solution.length);
  }
  if (withPattern && !(solution[2] > 0)) return fitTransfer(points, false);
  const error = Math.sqrt(covariance[1][1] * Math.max(1, misfit)) / solution[1];
  return solution[1] > 0 && error > 0 ? { gain: 1 / solution[1], error } : undefined;
}

/** `views` are faintest first. The read noise is in adu, and absent where no patch is dark. */
export function measureTransfer(
  amplifier: FoundAmplifier,
  views: readonly View[],
  saturation: number,
): { gain?: MeasuredGain; readNoise?: number; biases: number } {
  const draws = drawsOf(amplifier, views, saturation);
  const noise = Math.min(...views.map((view) => view.noise));
  const blank = draws.filter((_, k) => views[k].blank);
  const waiting = draws.filter((_, k) => !views[k].blank);
  const [pairs, singles]: Draws[][] = [[], []];
  for (let first = waiting.shift(); first; first = waiting.shift()) {
    const partner = waiting.slice(0, 4).findIndex((other) => difference(first, other, noise));
    const pair = partner >= 0 && difference(first, waiting.splice(partner, 1)[0], noise);
    if (pair) pairs.push(pair);
    else singles.push(first);
  }
  const [dark, paired, lone] = [pointsOf(blank, 0, noise), pointsOf(pairs, 0, noise), pointsOf(singles, 1, noise)];
  const fromPairs = pairs.length > 0 ? fitTransfer([...dark, ...paired], false) : undefined;
  const precise = fromPairs && fromPairs.error < 0.08;
  const fit = precise ? fromPairs : fitTransfer([...dark, ...paired, ...lone], lone.length > 0);
  const gain: MeasuredGain | undefined = fit && { ...fit, pairs: precise ? pairs.length : 0 };

  const lowest = dark.length > 0 ? dark : [...paired, ...lone].filter(({ level }) => Math.abs(level) < noise);
  const variances = lowest.map(({ variance, level }) => variance - (dark.length > 0 || !fit ? 0 : level / fit.gain));
  const readNoise = Math.sqrt(quantile(variances, 0.5));
  return { gain, readNoise: readNoise > 0 ? readNoise : undefined, biases: blank.length };
}
