import { evaluatePolynomial, sum, type Polynomial } from '../../../numeric/index.js';
import { fitDispersion, leaveOut, opticalWidths, varianceAt } from './dispersion-fit.js';
import type { Anchor, DispersionFit, Prior } from './dispersion-fit.js';

export interface FinalFit {
  polynomial: Polynomial;
  /** The anchors that stayed in, with the floor added to their errors. */
  used: Map<Anchor, number>;
  /** One sigma in pixels, counting the doubt about the degree. */
  errorAt(pixel: number): number;
}

export interface FinalFitOptions {
  /** The prior's mean is a solution of the same spectrograph, so only the difference from it need be simple. */
  relative: boolean;
  degree?: number;
}

export const MAX_DEGREE = 7;
/** The errors, in pixels, that all lines may share beyond their own. */
const FLOORS = [0.004, 0.01, 0.02, 0.04, 0.07, 0.12, 0.2, 0.35, 0.6];
/** Breaks ties between degrees in favour of the lower, which extrapolates better. */
const TERM_COST = 0.7;
const OUTLIER_SIGMA = 4.5;

const withFloor = (anchors: readonly Anchor[], floor: number) =>
  anchors.map(({ pixel, wavelength, error }) => ({ pixel, wavelength, error: Math.sqrt(error ** 2 + floor ** 2) }));

function bestBy<T>(items: readonly T[], score: (item: T) => number): T {
  const scores = items.map((item) => score(item) || -Infinity);
  return items[scores.indexOf(Math.max(...scores))];
}

/** Each degree, for smooth optics and for rough. */
function modelsOf(prior: Prior, relative: boolean): Prior[] {
  const { scale } = prior.mean;
  const degrees = Array.from({ length: MAX_DEGREE }, (_, k) => k + 1);
  const families = relative
    ? degrees.map((degree) => Array.from({ length: degree + 1 }, (_, k) => prior.widths[k] ?? 2))
    : degrees.slice(1).flatMap((degree) => [0.15, 0.4].map((decay) => opticalWidths(scale, degree, decay)));
  return families.map((widths) => ({ mean: prior.mean, widths, dispersion: prior.dispersion }));
}

/** Weighted by centroid errors plus a floor. The floor and the degree are those that the data make likeliest. */
export function fitFinal(anchors: readonly Anchor[], prior: Prior, { relative, degree }: FinalFitOptions): FinalFit {
  const floorFor = (lines: readonly Anchor[], model: Prior) =>
    bestBy(FLOORS, (floor) => fitDispersion(withFloor(lines, floor), model).logEvidence);
  let floor = floorFor(anchors, prior);
  const floored = withFloor(anchors, floor);
  const rough = fitDispersion(floored, prior, 5);
  const kept = anchors.filter(({ pixel }, index) => {
    const { residual, variance } = leaveOut(rough, index, pixel);
    return residual ** 2 < OUTLIER_SIGMA ** 2 * (variance + floored[index].error ** 2);
  });
  const models = modelsOf(prior, relative);
  const fitAll = () => models.map((model) => fitDispersion(withFloor(kept, floor), model));
  let fits = fitAll();
  const likeliest = () => bestBy(fits, (fit) => fit.logEvidence - TERM_COST * fit.terms);
  const first = floor;
  floor = floorFor(kept, models[fits.indexOf(likeliest())]);
  if (floor !== first) fits = fitAll();
  const best = degree === undefined ? likeliest() : fitOfDegree(withFloor(kept, floor), prior, degree);
  const reference = likeliest().logEvidence;
  const shares = fits.map((fit) => Math.exp(fit.logEvidence - reference) || 0);
  const squaredError = (fit: DispersionFit, pixel: number) =>
    varianceAt(fit, pixel) +
    ((evaluatePolynomial(fit.polynomial, pixel) - evaluatePolynomial(best.polynomial, pixel)) / prior.dispersion) ** 2;
  return {
    polynomial: best.polynomial,
    used: new Map(kept.map((anchor) => [anchor, Math.hypot(anchor.error, floor)])),
    errorAt: (pixel) => Math.sqrt(sum(fits.map((fit, i) => shares[i] * squaredError(fit, pixel))) / sum(shares)),
  };
}

function fitOfDegree(anchors: readonly Anchor[], prior: Prior, degree: number): DispersionFit {
  const mean = { ...prior.mean, coefficients: prior.mean.coefficients.slice(0, degree + 1) };
  return fitDispersion(anchors, { ...prior, mean, widths: opticalWidths(mean.scale, degree, 0.8) });
}
