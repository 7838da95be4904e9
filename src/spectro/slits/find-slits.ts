import type { Image } from '../../numeric/image.js';
import { addPolynomials, evaluatePolynomial, polynomialOf, type Polynomial } from '../../numeric/polynomial.js';
import { argMax, clamp, median, quantile, robustSigma, runningMedian } from '../../numeric/statistics.js';
import { Refusal } from '../verdict.js';
import type { Slit } from './slit.js';
import { crossCuts, traceEdge } from './trace-edge.js';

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

/** The slits of a flat, numbered from 1 with rising y. An edge that is off the detector follows the other one. */
export function findSlitsOnFlat(flat: Image): Slit[] {
  const cuts = crossCuts(flat, clamp(Math.round(flat.width / 100), 3, 15));
  const light = cuts.profiles.map((profile) => quantile(profile, 0.95));
  // The middle of the bright part, since the corners of a detector are often in shadow.
  const brightest = quantile(runningMedian(light, 2), 1);
  const bright = [...light.keys()].filter((k) => light[k] >= 0.4 * brightest);
  const from = bright[bright.length >> 1] ?? 0;
  const x = cuts.centres[from];
  const dimmest = cuts.profiles[argMax(light.map((level) => -level))];
  const noise = robustSigma(dimmest.subarray(1).map((value, y) => value - dimmest[y]));
  const options = { minStep: Math.max(12 * noise, 0.002 * light[from]) };

  return litRuns(cuts.profiles[from]).map(([first, last], index) => {
    const trace = (y: number, sign: 1 | -1): Polynomial | undefined => {
      const edge = y > 1 && y < flat.height - 2 ? traceEdge(cuts, from, y, sign, options) : undefined;
      const sharp = edge && robustSigma(edge.residuals) < 0.4 && edge.usedCount > 0.2 * cuts.centres.length;
      return sharp ? edge.polynomial : undefined;
    };
    const [lower, upper] = [trace(first - 0.5, 1), trace(last + 0.5, -1)];
    return {
      id: index + 1,
      lower: lower ?? parallelThrough(upper, x, first - 0.5),
      upper: upper ?? parallelThrough(lower, x, last + 0.5),
      start: 0,
      end: flat.width,
    };
  });
}

/** The slits as far as an arc shows them: straight strips in which there are lines. */
export function findSlitsOnArc({ width, height, data }: Image): Slit[] {
  // Contrast rather than level, which scattered light and a wrong bias would fake.
  const contrast = Float64Array.from({ length: height }, (_, y) => {
    const row = data.subarray(y * width, (y + 1) * width);
    return quantile(row, 0.99) - median(row);
  });
  return litRuns(contrast).map(([first, last], index) => ({
    id: index + 1,
    lower: polynomialOf([first - 0.5 + (first > 0 ? UNTRACED_MARGIN : 0)]),
    upper: polynomialOf([last + 0.5 - (last < height - 1 ? UNTRACED_MARGIN : 0)]),
    start: 0,
    end: width,
  }));
}
