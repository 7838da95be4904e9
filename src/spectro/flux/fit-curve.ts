import { interpolate, sampleAt } from '../../numeric/interpolate.js';
import { fitLinearRobust, predictionVariance } from '../../numeric/least-squares.js';
import { domainOf, powerBasis } from '../../numeric/polynomial.js';
import { median } from '../../numeric/statistics.js';
import { fitSplineChoosingKnots, knotBasisAt, knotSplineAt, type WeightedPoints } from './knot-spline.js';

/** A spline without `knots` has them chosen by the data. `none` joins the points by straight lines. */
export type ResponseForm =
  { kind: 'spline'; knots?: number } | { kind: 'polynomial'; degree: number } | { kind: 'none' };

export interface FittedCurve {
  /** What was fitted, which has fewer terms than were asked for if the points are too few. */
  form: ResponseForm;
  at(x: number): { value: number; variance: number };
  /** Zero for the points that the fit left out. Absent if it kept all. */
  kept?: Uint8Array;
}

/** The fall in chi squared that a knot must bring. */
const KNOT_PRICE = 8;
/** The share by which tables and spectra may disagree beside a band or a line. */
const DOUBT_BY_GAPS = 0.015;
/** In spacings of the points. */
const WIDE_GAP = 8;

/** A wiggle beside a wide gap would swing the curve across all of it, so a knot there must stand out from more than noise. */
function knotPrices({ x, weight }: WeightedPoints): (at: number) => number {
  const steps = x.subarray(1).map((next, i) => next - x[i]);
  const spacing = median(steps);
  const gaps = [...steps.keys()].filter((i) => steps[i] > WIDE_GAP * spacing);
  return (at) => {
    const isByGap = gaps.some((i) => Math.abs(at - x[i] - steps[i] / 2) < steps[i] - spacing);
    return KNOT_PRICE * (isByGap ? Math.max(1, DOUBT_BY_GAPS ** 2 * interpolate(x, weight, at)) : 1);
  };
}

function fitTerms(
  { x, y, weight }: WeightedPoints,
  form: ResponseForm,
  terms: number,
  fill: (at: number, row: Float64Array) => void,
): FittedCurve {
  const fit = fitLinearRobust((i, row) => fill(x[i], row), terms, y, { weights: weight, kappa: 5, minScatter: 1 });
  const row = new Float64Array(terms);
  return {
    form,
    kept: fit.used,
    at(at) {
      fill(at, row);
      const value = row.reduce((total, term, k) => total + term * fit.coefficients[k], 0);
      return { value, variance: predictionVariance(fit, row) * Math.max(1, fit.scatter ** 2) };
    },
  };
}

/** Fits five or more points. */
export function fitCurve(points: WeightedPoints, form: ResponseForm): FittedCurve {
  const { x, y, weight } = points;
  if (form.kind === 'none')
    return { form, at: (at) => ({ value: interpolate(x, y, at), variance: 1 / interpolate(x, weight, at) }) };
  if (form.kind === 'polynomial') {
    const degree = Math.min(form.degree, x.length - 2);
    const domain = domainOf(x);
    return fitTerms(points, { ...form, degree }, degree + 1, (at, row) => powerBasis([at], domain)(0, row));
  }
  if (form.knots === undefined) {
    const spline = fitSplineChoosingKnots(points, knotPrices(points));
    return { form: { ...form, knots: spline.knots.length }, at: (at) => knotSplineAt(spline, at) };
  }
  // Equal numbers of points lie between the knots, so that no piece falls wholly in a gap.
  const count = Math.max(2, Math.min(form.knots, Math.floor(x.length / 1.5) - 1));
  const knots = Float64Array.from({ length: count }, (_, k) => sampleAt(x, (k * (x.length - 1)) / (count - 1)));
  const basis = new Float64Array(4);
  return fitTerms(points, { ...form, knots: count }, count + 2, (at, row) =>
    row.fill(0).set(basis, knotBasisAt(knots, at, basis)),
  );
}
