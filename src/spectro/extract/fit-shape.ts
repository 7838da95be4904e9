import { accumulateSpline, estimateFluxes, sampleShape, withScratch } from '../../kernels/index.js';
import { solveSpline, splineBasisAt, splineGridOver } from '../../numeric/spline.js';
import { layProfile, type Band } from './band.js';
import { continuumOf, emissionRuns } from './continuum.js';
import { PROFILE_REACH, shapeAt, tabulateShape, type ProfileShape } from './profile-shape.js';
import type { Source } from './source.js';

/** How far an object's profile is expected to differ from the one assumed: a share of its value, and of its peak. */
export interface ShapePrior {
  shape: ProfileShape;
  relative: number;
  absolute: number;
}

const KNOTS = splineGridOver(-PROFILE_REACH, PROFILE_REACH, 0.2);

/** Corrects the profile's shape by a spline, as far as the object's light can tell it from the prior. */
export function fitShape(band: Band, source: Source, prior: ShapePrior): void {
  const { columns, span } = band;
  const guide = continuumOf(band);
  for (const [first, end] of emissionRuns(band, guide)) guide.fill(0, first, end);
  const equations = withScratch(columns * span, 3, ([u, value, weight]) => {
    const samples = { u, s: u, value, weight };
    sampleShape(band, source, guide, { prior: prior.shape, reach: PROFILE_REACH }, samples);
    return accumulateSpline(samples, KNOTS);
  });
  for (let j = 0; j < KNOTS.intervals + 3; j++) {
    const expected = prior.relative * shapeAt(prior.shape, KNOTS.origin + (j - 1) * KNOTS.spacing) + prior.absolute;
    equations.band[4 * j] += expected ** -2;
  }
  const coefficients = solveSpline(equations, KNOTS);
  const basis = new Float64Array(4);
  source.shape = tabulateShape((distance) => {
    const first = splineBasisAt(KNOTS, distance, basis);
    return Math.max(
      0,
      basis.reduce((total, share, k) => total + share * coefficients[first + k], shapeAt(prior.shape, distance)),
    );
  });
  layProfile(band, source);
  estimateFluxes(band);
}
