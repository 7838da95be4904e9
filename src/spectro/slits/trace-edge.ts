import type { Image } from '../../numeric/image.js';
import { fitPolynomialBestDegree, type PolynomialFit } from '../../numeric/polynomial.js';
import { quantileInPlace } from '../../numeric/statistics.js';

/** Cuts across the dispersion: `profiles[k]` is the median of the columns around `centres[k]`. */
export interface CrossCuts {
  centres: number[];
  profiles: Float64Array[];
}

export function crossCuts({ width, height, data }: Image, blockWidth: number): CrossCuts {
  const scratch = new Float64Array(blockWidth);
  const centres = Array.from({ length: Math.floor(width / blockWidth) }, (_, k) => (k + 0.5) * blockWidth - 0.5);
  const profiles = centres.map(() => new Float64Array(height));
  for (let y = 0; y < height; y++) {
    profiles.forEach((profile, k) => {
      let count = 0;
      for (let i = y * width + k * blockWidth, end = i + blockWidth; i < end; i++) {
        if (!Number.isNaN(data[i])) scratch[count++] = data[i];
      }
      profile[y] = quantileInPlace(scratch, count, 0.5);
    });
  }
  return { centres, profiles };
}

/** +1 for an edge at which the light starts as y rises, -1 for one at which it ends. */
export type EdgeSign = 1 | -1;

export interface EdgePoint {
  y: number;
  /** The rise of the light across the edge. */
  step: number;
}

/** The centroid of the slope of a profile near `guess`. */
export function locateEdge(profile: Float64Array, guess: number, sign: EdgeSign, sigma = 1.5): EdgePoint | undefined {
  let y = guess;
  let step = 0;
  for (let pass = 0; pass < 20; pass++) {
    let moment = 0;
    step = 0;
    const last = Math.min(profile.length - 2, Math.ceil(y + 3 * sigma));
    for (let k = Math.max(0, Math.floor(y - 3 * sigma - 1)); k <= last; k++) {
      const slope = sign * (profile[k + 1] - profile[k]) * Math.exp(-0.5 * ((k + 0.5 - y) / sigma) ** 2);
      if (!(slope > 0)) continue;
      step += slope;
      moment += slope * (k + 0.5 - y);
    }
    if (step === 0) return undefined;
    y += moment / step;
    if (Math.abs(moment / step) < 1e-3) break;
  }
  return Math.abs(y - guess) < 2 * sigma && y > 1 && y < profile.length - 2 ? { y, step } : undefined;
}

export interface EdgeTrace extends PolynomialFit {
  x: number[];
  y: number[];
}

export interface EdgeOptions {
  /** The least step that counts as an edge, from the noise of the cuts. */
  minStep: number;
  minDegree?: number;
  maxDegree?: number;
  /** The width of the centroiding window, in pixels. */
  sigma?: number;
}

/** Follows an edge both ways from its place `y` in cut `from`, and fits it. Undefined if it cannot be followed. */
export function traceEdge(
  cuts: CrossCuts,
  from: number,
  y: number,
  sign: EdgeSign,
  options: EdgeOptions,
): EdgeTrace | undefined {
  const { minStep, minDegree = 0, maxDegree = 4, sigma } = options;
  const found: (EdgePoint & { x: number })[] = [];
  for (const direction of [1, -1]) {
    const trail: { k: number; y: number }[] = [];
    for (let k = direction > 0 ? from : from - 1; k >= 0 && k < cuts.centres.length; k += direction) {
      const [older, last] = [trail.at(-6) ?? trail.at(0), trail.at(-1)];
      const drift = last && older && last.k !== older.k ? ((last.y - older.y) / (last.k - older.k)) * (k - last.k) : 0;
      const expected = (last?.y ?? y) + drift;
      const point = locateEdge(cuts.profiles[k], expected, sign, sigma);
      if (!point || point.step < minStep || (trail.length > 2 && Math.abs(point.y - expected) > 1.5)) continue;
      trail.push({ k, y: point.y });
      found.push({ ...point, x: cuts.centres[k] });
    }
  }
  if (found.length < 5) return undefined;
  const points = { x: found.map((point) => point.x), y: found.map((point) => point.y) };
  const weights = found.map(({ step }) => 1 / (0.02 ** 2 + (0.2 * (minStep / step)) ** 2));
  const covered = (Math.max(...points.x) - Math.min(...points.x)) / (2 * cuts.centres[cuts.centres.length >> 1]);
  // A high degree swings wildly where the edge was not seen.
  const degree = Math.max(minDegree, Math.min(maxDegree, covered > 0.85 ? 4 : covered > 0.4 ? 2 : 1));
  return {
    ...fitPolynomialBestDegree(points.x, points.y, {
      weights,
      minDegree,
      maxDegree: degree,
      minScatter: 1,
      penalty: 15,
    }),
    ...points,
  };
}
