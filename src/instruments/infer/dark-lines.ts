import { quantile, robustSigma } from '../../numeric/statistics.js';
import { type Axis, lengthOf, levelIn, meanProfile, type Span, type View } from './views.js';

/** The mean light in each column or row of the lit frames, on top of some constant. */
export interface Light {
  values: Float64Array;
  /** Of one unlit line. */
  sigma: number;
}

const NARROWEST_STRIP = 3;
const widestStrip = (length: number) => Math.min(Math.floor(length / 3), Math.max(64, Math.floor(0.15 * length)));

export function lightAlong(views: readonly View[], axis: Axis): Light | undefined {
  const [blank, lit] = [true, false].map((kind) => views.filter((v) => v.blank === kind).map((v) => v.profile[axis]));
  if (lit.length === 0) return undefined;
  const values = meanProfile(lit);
  if (blank.length > 0) meanProfile(blank).forEach((level, i) => (values[i] -= level));
  const variance = 1 / lit.length + (blank.length && 1 / blank.length);
  return { values, sigma: 0.25 * Math.min(...views.map(({ noise }) => noise)) * Math.sqrt(variance) };
}

/** How many lines from the start are level and dark, up to a step sharper than optics make. Zero if there is none. */
function darkRun(values: Float64Array, sigma: number, darkest: number, suddenness: number): number {
  // The light must stay on for longer than a spectral line does.
  const LASTING = 24;
  let best = { width: 0, sharpness: 0 };
  for (let width = NARROWEST_STRIP; width <= Math.min(widestStrip(values.length), values.length - LASTING); width++) {
    if (!(values[width] - values[width - 1] > 6 * sigma)) continue;
    const floor = levelIn(values, [0, width]);
    const step = quantile(values.subarray(width, width + LASTING), 0.1) - floor;
    const departures = values.slice(0, width).map((value) => Math.abs(value - floor));
    const sharpness = (values[width] - floor) / (departures[width - 1] + 2 * sigma);
    const level = quantile(departures, 0.7) < 0.05 * step + 2 * sigma && floor - darkest < 0.1 * step + 2 * sigma;
    // Binning may leave one line half exposed.
    const sudden = values[width + 1] - floor > suddenness * (values[width + 3] - floor);
    const lasts = step > 5 * sigma && step > 0.1 * (values[width + 1] - floor);
    if (level && sudden && lasts && sharpness > Math.max(3, best.sharpness)) best = { width, sharpness };
  }
  return best.width;
}

/** Lines that were clocked out but never exposed: at either end, and between two amplifiers that read outwards. */
export function unexposedStrips(
  { values, sigma }: Light,
  { alongSlit = false } = {},
): { first?: Span; middle?: Span; last?: Span } {
  const { length } = values;
  const half = length >> 1;
  const darkest = quantile(values, 0.05);
  const [first, last, before, after] = [
    values,
    values.toReversed(),
    values.slice(0, half).reverse(),
    values.slice(half),
  ].map((run) => darkRun(run, sigma, darkest, alongSlit ? 0.85 : 0.3));
  // A gap that software has filled has no noise, and is as wide as it was on the sky.
  const central = before > 0 && before === after && robustSigma(values.subarray(half - before, half + after)) > 0;
  return {
    first: first ? [0, first] : undefined,
    middle: central ? [half - before, half + after] : undefined,
    last: last ? [length - last, length] : undefined,
  };
}

/** True if a strip that is said to be overscan holds a fair part of the light of the frame. */
export function isLit({ values, sigma }: Light, strip: Span, darkest: number): boolean {
  const excess = levelIn(values, strip) - darkest;
  return excess > 8 * sigma + 0.01 * (quantile(values, 0.75) - darkest);
}

/** The longest run of a strip's lines into which no charge trails, and which do not ring. */
export function cleanPart(views: readonly View[], axis: Axis, strip: Span): Span {
  const profile = meanProfile(views.map((view) => view.profile[axis])).subarray(...strip);
  const floor = quantile(profile, 0.35);
  const tolerance = Math.max(0.5 * Math.min(...views.map(({ noise }) => noise)), 0.5);
  let best: Span = [0, 0];
  for (let from = 0, i = 0; i < profile.length; i++) {
    if (Math.abs(profile[i] - floor) > tolerance) from = i + 1;
    else if (i + 1 - from > lengthOf(best)) best = [from, i + 1];
  }
  return lengthOf(best) >= Math.max(2, profile.length / 4) ? [strip[0] + best[0], strip[0] + best[1]] : strip;
}

/** The outer part of the lines beyond an end of the slit, if there are enough of them. */
export function unlitEnd({ values, sigma }: Light, [from, to]: Span): Span | undefined {
  const inside = values.slice(from, to);
  const [first, last] = [inside, inside.toReversed()].map((run) => {
    const floor = levelIn(run, [0, 8]);
    const limit = floor + 0.3 * (levelIn(run, [run.length >> 2, run.length - (run.length >> 2)]) - floor);
    const end = run.findIndex((value, i) => i > 2 && value > limit);
    // A slit ends within a few pixels, unlike vignetting.
    const ends = limit - floor > 2 * sigma && end >= 12 && levelIn(run, [end - 10, end - 4]) < (floor + limit) / 2;
    return ends ? Math.floor((2 * end) / 3) : 0;
  });
  if (Math.max(first, last) === 0) return undefined;
  return first >= last ? [from, from + first] : [to - last, to];
}
