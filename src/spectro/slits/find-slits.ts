import type { Image } from '../../numeric/image.js';
import { addPolynomials, evaluatePolynomial, polynomialOf, type Polynomial } from '../../numeric/polynomial.js';
import { argMax, clamp, median, quantile, robustSigma, runningMedian } from '../../numeric/statistics.js';
import { Refusal } from '../verdict.js';
import { slitCentreAt, slitLengthAt, type Slit } from './slit.js';
import { crossCuts, traceEdge, type CrossCuts } from './trace-edge.js';

const MIN_LENGTH = 8;
const LIT_SHARE = 0.35;
/** A slit's edge does not fall on one row, and an arc shows too few columns to trace it. */
const UNTRACED_MARGIN = 2;

/** The first and last row of each stretch that has a fair share of the full light. */
function litRuns(profile: Float64Array): [number, number][] {
  const smooth = runningMedian(profile, 2);
  const full = quantile(smooth, 1 - Math.min(0.1, MIN_LENGTH / 2 / profile.length));
  const runs: [number, number][] = [];
  let first = -1;
  for (let y = 0; y <= smooth.length; y++) {
    const lit = full > 0 && smooth[y] > LIT_SHARE * full;
    if (lit && first < 0) first = y;
    if (lit || first < 0) continue;
    if (y - first >= MIN_LENGTH) runs.push([first, y - 1]);
    first = -1;
  }
  return runs;
}

function requireRuns(runs: [number, number][]): [number, number][] {
  if (runs.length > 0) return runs;
  throw new Refusal(
    'no-slit',
    'No lit strip was found on the detector. Check that the lamp was on and the shutter open.',
  );
}

/** The curve through `y` at `x` that runs parallel to `guide`, or along a row. */
export function parallelThrough(guide: Polynomial | undefined, x: number, y: number): Polynomial {
  return guide ? addPolynomials(guide, polynomialOf([y - evaluatePolynomial(guide, x)])) : polynomialOf([y]);
}

/** The slit whose rows in one cut are `first` to `last`. An edge that cannot be traced follows the other one. */
function traceRun(
  cuts: CrossCuts,
  from: number,
  [first, last]: [number, number],
  minStep: number,
  width: number,
): { slit: Slit; sharpEdges: number } {
  const trace = (y: number, sign: 1 | -1): Polynomial | undefined => {
    const edge = y > 1 && y < cuts.profiles[from].length - 2 ? traceEdge(cuts, from, y, sign, { minStep }) : undefined;
    const sharp = edge && robustSigma(edge.residuals) < 0.4 && edge.usedCount > 0.2 * cuts.centres.length;
    return sharp ? edge.polynomial : undefined;
  };
  const x = cuts.centres[from];
  const [lower, upper] = [trace(first - 0.5, 1), trace(last + 0.5, -1)];
  const edges = {
    lower: lower ?? parallelThrough(upper, x, first - 0.5),
    upper: upper ?? parallelThrough(lower, x, last + 0.5),
  };
  return { slit: { id: 0, ...edges, start: 0, end: width }, sharpEdges: [lower, upper].filter(Boolean).length };
}

/** The slits or orders of a flat, numbered from 1 with rising y. */
export function findSlitsOnFlat(flat: Image): Slit[] {
  const cuts = crossCuts(flat, clamp(Math.round(flat.width / 100), 3, 15));
  const light = cuts.profiles.map((profile) => quantile(profile, 0.95));
  // The middle of the bright part, since the corners of a detector are often in shadow.
  const brightest = quantile(runningMedian(light, 2), 1);
  const bright = [...light.keys()].filter((k) => light[k] >= 0.4 * brightest);
  const from = bright[bright.length >> 1] ?? 0;
  const dimmest = cuts.profiles[argMax(light.map((level) => -level))];
  const noise = robustSigma(dimmest.subarray(1).map((value, y) => value - dimmest[y]));
  const minStep = Math.max(12 * noise, 0.002 * light[from]);
  const slits = requireRuns(litRuns(cuts.profiles[from])).map(
    (run) => traceRun(cuts, from, run, minStep, flat.width).slit,
  );

  // Another order can be much fainter, or bright in other columns. It must show two sharp edges.
  for (const part of [0.5, 0.7, 0.3, 0.9, 0.1]) {
    const cut = Math.floor(part * cuts.centres.length);
    const profile = cuts.profiles[cut];
    const isFree = (y: number): boolean =>
      slits.every(
        (slit) => Math.abs(y - slitCentreAt(slit, cuts.centres[cut])) > slitLengthAt(slit, cuts.centres[cut]) / 2 + 3,
      );
    for (const [first, last] of litRuns(profile.map((level, y) => (isFree(y) ? level : 0)))) {
      const level = median(profile.subarray(first, last + 1));
      const apart =
        isFree(first - 2) && isFree(last + 2) && level > 3 * Math.min(profile[first - 4], profile[last + 4]);
      const traced = apart && level > 20 * noise && traceRun(cuts, cut, [first, last], 8 * noise, flat.width);
      if (traced && traced.sharpEdges === 2) slits.push(traced.slit);
    }
  }
  const height = (slit: Slit): number => slitCentreAt(slit, flat.width / 2);
  return slits.sort((a, b) => height(a) - height(b)).map((slit, index) => ({ ...slit, id: index + 1 }));
}

/** The slits as far as an arc shows them: straight strips in which there are lines. `onSky` looks past objects. */
export function findSlitsOnArc({ width, height, data }: Image, { onSky = false } = {}): Slit[] {
  // Contrast rather than level, which scattered light and a wrong bias would fake.
  const contrast = Float64Array.from({ length: height }, (_, y) => {
    const row = data.subarray(y * width, (y + 1) * width);
    return quantile(row, 0.99) - median(row);
  });
  return requireRuns(litRuns(onSky ? runningMedian(contrast, Math.ceil(height / 8)) : contrast)).map(
    ([first, last], index) => ({
      id: index + 1,
      lower: polynomialOf([first - 0.5 + (first > 0 ? UNTRACED_MARGIN : 0)]),
      upper: polynomialOf([last + 0.5 - (last < height - 1 ? UNTRACED_MARGIN : 0)]),
      start: 0,
      end: width,
    }),
  );
}
