import {
  evaluatePolynomial,
  fitPolynomial,
  polynomialOf,
  rebasePolynomial,
  type Polynomial,
} from '../../numeric/polynomial.js';
import { mean } from '../../numeric/statistics.js';
import { slitCentreAt, slitLength, type Slit } from '../slits/slit.js';
import { Refusal } from '../verdict.js';
import type { SlitSolution } from '../wavelength/slit-solution.js';
import { centreOf, type MaskSlit } from './description.js';
import { curveAt, curveThrough, type DispersionModel } from './dispersion-model.js';
import { columnOf, invertCurve, wavelengthsAt } from './line-curve.js';
import { evaluateQuadratic, fitQuadratic, type Point, type Quadratic } from './quadratic.js';

/** What the optics do to any mask, from millimetres on the mask to pixels of the turned detector. */
export interface GlobalDistortion {
  /** The column of the reference wavelength, against the place on the mask. */
  column: Quadratic;
  /** The coefficients of 1, x and x² in the row of a spectrum, each against the place on the mask. */
  curvature: Quadratic[];
  dispersion: DispersionModel;
}

/** A quadratic has six terms. */
const MIN_SLITS = 6;

/** From the solved slits of one mask. Undefined if they are too few. */
export function fitGlobalDistortion(
  slits: readonly { solution: SlitSolution; mask: MaskSlit }[],
  dispersion: DispersionModel,
): GlobalDistortion | undefined {
  if (slits.length < MIN_SLITS) return undefined;
  const places = slits.map(({ mask }) => centreOf(mask));
  const measured = slits.map(({ solution }) => {
    const { slit, valid } = solution;
    const columns = Array.from({ length: 17 }, (_, k) => valid[0] + ((valid[1] - valid[0]) * (k + 1)) / 18);
    const lines = columns.map((x) => ({ x, wavelength: evaluatePolynomial(solution.dispersion, x), error: 0 }));
    let place = { x: columns[8], y: 0 };
    for (let pass = 0; pass < 2; pass++) {
      const x = columnOf(
        curveThrough(dispersion, { place: { ...place, y: slitCentreAt(slit, place.x) }, lines }),
        dispersion.reference,
      );
      place = { x, y: slitCentreAt(slit, x) };
    }
    const path = rebasePolynomial(
      fitPolynomial(
        columns,
        columns.map((x) => slitCentreAt(slit, x)),
        2,
      ),
    );
    return { x: place.x, path: path.coefficients };
  });
  const column = fitQuadratic(
    places,
    measured.map(({ x }) => x),
  );
  const [slope, bend] = [1, 2].map((power) =>
    fitQuadratic(
      places,
      measured.map(({ path }) => path[power]),
    ),
  );
  // The constant is fitted last, so that the errors of the other two do not move the spectra at their middles.
  const offsets = measured.map(
    ({ x, path }, k) =>
      evaluatePolynomial(polynomialOf(path), x) -
      evaluateQuadratic(slope, places[k]) * x -
      evaluateQuadratic(bend, places[k]) * x * x,
  );
  return { column, curvature: [fitQuadratic(places, offsets), slope, bend], dispersion };
}

/** The mean of several models; with `expected`, of those whose pixels per millimetre along x are within its tolerance. */
export function averageDistortions(
  models: readonly GlobalDistortion[],
  expected?: { scale: number; tolerance: number },
): GlobalDistortion {
  const kept = models.filter(({ column }) => !expected || Math.abs(column[3] - expected.scale) <= expected.tolerance);
  if (kept.length === 0) throw new Refusal('no-distortion-model', 'No global distortion model has the expected scale.');
  const { reference } = kept[0].dispersion;
  if (kept.some(({ dispersion }) => Math.abs(dispersion.reference - reference) > 0.01)) {
    throw new Refusal(
      'distortions-differ',
      'Global distortion models of different reference wavelengths cannot be averaged.',
    );
  }
  const average = (lists: Quadratic[][]): Quadratic[] =>
    Array.from({ length: Math.max(...lists.map(({ length }) => length)) }, (_, k) =>
      lists[0][0].map((_, term) => mean(lists.map((list) => list.at(k)?.[term] ?? 0))),
    );
  return {
    column: average(kept.map(({ column }) => [column]))[0],
    curvature: average(kept.map(({ curvature }) => curvature)),
    dispersion: { reference, terms: average(kept.map(({ dispersion }) => dispersion.terms)) },
  };
}

/** The row against the column of the spectrum of a point of the mask. */
export function pathOf({ curvature }: GlobalDistortion, point: Point): Polynomial {
  return polynomialOf(curvature.map((term) => evaluateQuadratic(term, point)));
}

/** Where a point of the mask falls on the detector at the reference wavelength. */
export function projectPoint(distortion: GlobalDistortion, point: Point): Point {
  const x = evaluateQuadratic(distortion.column, point);
  return { x, y: evaluatePolynomial(pathOf(distortion, point), x) };
}

export interface PredictionOptions {
  width: number;
  height: number;
  /** The wavelengths that the spectra cover; by default all that fall on the detector. */
  range?: readonly [number, number];
}

/** The edges, tilt and dispersion that a model gives the slits of a mask, less those off the detector, in rising row. */
export function predictSolutions(
  distortion: GlobalDistortion,
  slits: readonly MaskSlit[],
  { width, height, range }: PredictionOptions,
): SlitSolution[] {
  const solutions = slits.flatMap((mask): { solution: SlitSolution; row: number }[] => {
    const [lower, upper] = [mask.lower, mask.upper]
      .map((end) => ({ ...projectPoint(distortion, end), path: pathOf(distortion, end) }))
      .sort((a, b) => a.y - b.y);
    const place = projectPoint(distortion, centreOf(mask));
    const curve = curveAt(distortion.dispersion, place);
    const limits = wavelengthsAt(curve, 0, width - 1).map((w) =>
      range ? Math.min(range[1], Math.max(range[0], w)) : w,
    );
    const [first, last] = limits.map((w) => Math.round(columnOf(curve, w))).sort((a, b) => a - b);
    const slit: Slit = {
      id: mask.id,
      lower: lower.path,
      upper: upper.path,
      start: Math.max(0, first),
      end: Math.min(width, last + 1),
    };
    if (mask.reference || upper.y < 0 || lower.y > height - 1 || slit.end - slit.start < 2) return [];
    const [below, above] = [lower, upper].map((end) => curveAt(distortion.dispersion, end));
    const samples = [limits[0], (limits[0] + limits[1]) / 2, limits[1]];
    const lean = fitPolynomial(
      samples.map((w) => columnOf(curve, w)),
      samples.map((w) => (columnOf(above, w) - columnOf(below, w)) / 2),
      2,
    );
    const solution: SlitSolution = {
      slit,
      tilt: { terms: [polynomialOf([0]), lean], yScale: slitLength(slit) / 2 },
      dispersion: invertCurve(curve, slit.start, slit.end - 1),
      valid: [slit.start, slit.end - 1],
      fwhm: Math.max(2, Math.abs((mask.width ?? 0) * distortion.column[3])),
    };
    return [{ solution, row: place.y }];
  });
  return solutions.sort((a, b) => a.row - b.row).map(({ solution }) => solution);
}
