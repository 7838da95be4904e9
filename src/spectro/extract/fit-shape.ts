import { accumulateSpline, type SplineSamples } from '../../kernels/index.js';
import { solveSpline, splineBasisAt, splineGridOver } from '../../numeric/spline.js';
import { estimateColumns, layProfile, weightOf, type Band } from './band.js';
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

/** What the pixels of a column say of the shape's departure from `prior`. `guide` is the column's flux without its noise. */
function sampleColumn(
  band: Band,
  column: number,
  guide: number,
  shape: ProfileShape,
  prior: ProfileShape,
  samples: SplineSamples,
): void {
  const { span, profile } = band;
  const { u, value, weight } = samples;
  const flux = band.flux[column];
  let norm = 0;
  for (let k = column * span, end = k + span; k < end; k++) norm += shapeAt(shape, u[k]);
  // In a faint column the smooth flux scales the profile, since the column's own is mostly noise.
  const amplitude = (guide * guide > 100 * band.variance[column] ? flux : guide) / norm;
  if (!(amplitude > 0)) return;
  const slack = (0.15 * amplitude) ** 2;
  for (let k = column * span, end = k + span; k < end; k++) {
    const inverse = weightOf(band, k, amplitude * norm);
    const residual = band.value[k] - flux * profile[k];
    if (Math.abs(u[k]) >= PROFILE_REACH || residual * residual > 25 / inverse + slack) continue;
    value[k] = shapeAt(shape, u[k]) - shapeAt(prior, u[k]) + residual / amplitude;
    weight[k] = amplitude * amplitude * inverse;
  }
}

function sampleDepartures(
  band: Band,
  guide: Float64Array,
  centre: Float64Array,
  fwhm: Float64Array,
  shape: ProfileShape,
  prior: ProfileShape,
  samples: SplineSamples,
): void {
  const { columns, span, s, variance } = band;
  for (let column = 0; column < columns; column++) {
    if (!(guide[column] > 0) || !Number.isFinite(variance[column])) continue;
    for (let k = column * span, end = k + span; k < end; k++) samples.u[k] = (s[k] - centre[column]) / fwhm[column];
    sampleColumn(band, column, guide[column], shape, prior, samples);
  }
}

/** Corrects the profile's shape by a spline, as far as the object's light can tell it from the prior. */
export function fitShape(band: Band, source: Source, prior: ShapePrior): void {
  const { columns, span } = band;
  const guide = continuumOf(band);
  for (const [first, end] of emissionRuns(band, guide)) guide.fill(0, first, end);
  const [u, value, weight] = [0, 1, 2].map(() => new Float32Array(columns * span));
  const samples = { u, s: u, value, weight };
  sampleDepartures(band, guide, source.centre, source.fwhm, source.shape, prior.shape, samples);
  const equations = accumulateSpline(samples, KNOTS);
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
  estimateColumns(band);
}
