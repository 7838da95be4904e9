import type { Image } from '../../../numeric/image.js';
import { fitPolynomial, polynomialOf, samplePolynomial, type Polynomial } from '../../../numeric/polynomial.js';
import { argMax, clamp, mean } from '../../../numeric/statistics.js';
import { fallsTo } from './crossings.js';
import type { CurvePoint } from './family.js';

const PHASES = 64;

interface Measuring {
  height: number;
  step: number;
  noise: number;
  byEdges: boolean;
}

/** Weights that balance an order's two flanks, and their derivative, for each position of its centre within a pixel. */
interface Balance {
  reach: number;
  softness: number;
  odd: Float64Array;
  even: Float64Array;
  /** The noise of each sum for a pixel noise of 1. */
  oddNoise: number;
  evenNoise: number;
}

/** `byEdges` seeks the steepest point of each edge instead: noisier, but blind to a slope of the light along a tall slit. */
function balanceFor(height: number, byEdges: boolean): Balance {
  const softness = clamp(height / 5, 0.9, 2);
  const flank = height / 2;
  const reach = Math.ceil(flank + 3.5 * softness);
  const size = 2 * reach + 1;
  const [odd, even] = [new Float64Array((PHASES + 1) * size), new Float64Array((PHASES + 1) * size)];
  for (let phase = 0; phase <= PHASES; phase++) {
    const [oddRow, evenRow] = [odd, even].map((table) => table.subarray(phase * size, (phase + 1) * size));
    for (let k = 0; k < size; k++) {
      const distance = k - reach - (phase / PHASES - 0.5);
      const [a, b] = [(distance - flank) / softness, (distance + flank) / softness];
      const [above, below] = [Math.exp(-0.5 * a * a), Math.exp(-0.5 * b * b)];
      const shape = (z: number): number => (byEdges ? z * z - 1 : 1);
      const slope = (z: number): number => (byEdges ? z * (3 - z * z) : -z) / softness;
      const sign = byEdges ? -1 : 1;
      oddRow[k] = sign * (shape(a) * above - shape(b) * below);
      evenRow[k] = sign * (slope(a) * above - slope(b) * below);
    }
    // Zero sums make both blind to the bias level.
    for (const row of [oddRow, evenRow]) {
      const level = mean(row);
      for (let k = 0; k < size; k++) row[k] -= level;
    }
  }
  const [oddNoise, evenNoise] = [odd, even].map((table) => Math.hypot(...table.subarray(0, size)));
  return { reach, softness, odd, even, oddNoise, evenNoise };
}

/** For each column: how far the light leans upward, how fast that changes with a shift, and the light itself. */
function weighColumns(
  { width, height, data }: Image,
  centres: Float64Array,
  { reach, odd, even }: Balance,
  half: number,
) {
  const size = 2 * reach + 1;
  const [lean, grip, light] = [0, 0, 0].map(() => new Float64Array(width));
  for (let x = 0; x < width; x++) {
    const nearest = Math.round(centres[x]);
    if (!(nearest - half >= 1 && nearest + half < height - 1)) continue;
    const table = Math.round((centres[x] - nearest + 0.5) * PHASES) * size;
    for (let k = 0; k < size; k++) {
      const value = data[clamp(nearest - reach + k, 0, height - 1) * width + x];
      lean[x] += value * odd[table + k];
      grip[x] += value * even[table + k];
      light[x] += value;
    }
  }
  return { lean, grip, light };
}

/** An order's centre in stretches of about `step` columns. These end where the light is least, so no tilted line is cut in two. */
export function measureCentres(
  image: Image,
  curve: Polynomial,
  { height, step, noise, byEdges }: Measuring,
): CurvePoint[] {
  const balance = balanceFor(height, byEdges);
  const centres = samplePolynomial(curve, image.width);
  const { lean, grip, light } = weighColumns(image, centres, balance, 0.7 * height < 6 ? 0.7 * height : height / 2 + 2);
  const points: CurvePoint[] = [];
  for (let from = 0, to = 0; from < image.width; from = to) {
    to = Math.min(image.width, from + Math.ceil(0.6 * step));
    const last = Math.min(image.width - 1, from + Math.ceil(1.6 * step));
    for (let x = to + 1; x <= last; x++) if (light[x] < light[to]) to = x;
    let [leaning, gripping, moment, positive] = [0, 0, 0, 0];
    for (let x = from; x < to; x++) {
      leaning += lean[x];
      gripping += grip[x];
      moment += x * Math.max(0, grip[x]);
      positive += Math.max(0, grip[x]);
    }
    const floor = noise * Math.sqrt(to - from);
    const shift = leaning / gripping;
    if (!(gripping > 2.5 * floor * balance.evenNoise) || Math.abs(shift) > 2.5 * balance.softness) continue;
    const x = Math.round(moment / positive);
    // The gain is unknown: photon noise is taken to overtake the background's at five times that noise.
    const photons = Math.sqrt(1 + gripping / (to - from) / noise / 5);
    points.push({ x, y: centres[x] + shift, error: Math.hypot((floor * balance.oddNoise * photons) / gripping, 0.01) });
  }
  return points;
}

/** The distance between the points of half light in the profile of some columns, summed along the curve. */
function heightBetween(
  image: Image,
  centres: Float64Array,
  [from, to]: number[],
  reach: number,
  guess: number,
): number {
  const { width, height, data } = image;
  const profile = new Float64Array(4 * reach + 1);
  const stride = Math.max(1, Math.floor((to - from) / 300));
  for (let x = from; x <= to; x += stride) {
    if (centres[x] < guess / 2 + 1 || centres[x] > height - 2 - guess / 2) continue;
    for (let k = 0; k < profile.length; k++) {
      const y = clamp(centres[x] + k / 2 - reach, 0, height - 1.001);
      const at = Math.floor(y) * width + x;
      profile[k] += data[at] + (y % 1) * (data[at + width] - data[at]);
    }
  }
  const core = Math.min(2 * reach, Math.ceil(guess / 2));
  const peak = 2 * reach - core + argMax(profile.subarray(2 * reach - core, 2 * reach + core + 1));
  const [lower, upper] = [profile.subarray(0, peak + 1), profile.subarray(peak)].map((side, k) =>
    fallsTo(profile, peak, 2 * k - 1, (profile[peak] + Math.min(...side)) / 2),
  );
  return (upper - lower) / 2;
}

/** An order's height against x: a line where three parts of it agree on one, and otherwise a constant. NaN if it has none. */
export function measureHeight(
  image: Image,
  curve: Polynomial,
  [first, last]: number[],
  guess: number,
  room: number,
): Polynomial {
  const centres = samplePolynomial(curve, image.width);
  const reach = Math.ceil(Math.max(guess / 2 + 2, Math.min(room, 2 * guess + 2)));
  const at = (share: number): number => Math.round(first + share * (last - first));
  const parts = [0, 1, 2].map((k) => heightBetween(image, centres, [at(k / 3), at((k + 1) / 3)], reach, guess));
  const straight =
    Math.abs(parts[0] + parts[2] - 2 * parts[1]) < 0.3 && Math.abs(parts[2] - parts[0]) < 0.15 * parts[1];
  if (straight && last - first > image.width / 2) return fitPolynomial([at(1 / 6), at(0.5), at(5 / 6)], parts, 1);
  return polynomialOf([heightBetween(image, centres, [first, last], reach, guess)]);
}
