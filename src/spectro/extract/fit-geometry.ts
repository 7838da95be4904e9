import {
  derivativeOf,
  evaluatePolynomial,
  fitPolynomialBestDegree,
  samplePolynomial,
} from '../../numeric/polynomial.js';
import { clamp } from '../../numeric/statistics.js';
import { estimateColumns, layProfile, weightOf, type Band } from './band.js';
import { continuumOf, emissionRuns } from './continuum.js';
import { shapeAt, shapeSlopeAt, type ProfileShape } from './profile-shape.js';
import type { Source } from './source.js';

/** The trace and width that an object has unless its own light shows otherwise. */
export interface Expectation {
  centre: Float64Array;
  fwhm: Float64Array;
  /** The width was measured on a bright object, and is kept if this one agrees with it. */
  widthKnown: boolean;
  /** The width stays as expected, whatever the light says. */
  widthFixed?: boolean;
}

interface Step {
  /** In pixels, and in the logarithm of the width. */
  change: [number, number];
  error: [number, number];
}

const MIN_FWHM = 0.9;
const MAX_FWHM = 40;
/** No pixel pulls harder than one that is this many sigma off, beyond what a misplaced profile explains. */
const HUBER = 5;

/** Adds a column's share to the score, slope and spread of the centre (`sums[0]` to `sums[2]`) and of the width (the next three). */
function addColumn(
  band: Band,
  column: number,
  shape: ProfileShape,
  centre: number,
  fwhm: number,
  guide: number,
  sums: Float64Array,
): void {
  const { span, s, value, profile } = band;
  const flux = band.flux[column];
  let norm = 0;
  let pp = 0;
  let pr = 0;
  let pa = 0;
  let pb = 0;
  let aa = 0;
  let bb = 0;
  let ar = 0;
  let br = 0;
  const slack = (0.5 * guide) / fwhm;
  for (let k = column * span, end = k + span; k < end; k++) {
    const distance = (s[k] - centre) / fwhm;
    norm += shapeAt(shape, distance);
    const weight = weightOf(band, k, guide);
    if (weight === 0) continue;
    const limit = HUBER / Math.sqrt(weight) + slack;
    const residual = clamp(value[k] - flux * profile[k], -limit, limit);
    const gradient = -shapeSlopeAt(shape, distance);
    const a = gradient / fwhm;
    const b = gradient * distance;
    pp += weight * profile[k] * profile[k];
    pr += weight * profile[k] * residual;
    pa += weight * profile[k] * a;
    pb += weight * profile[k] * b;
    aa += weight * a * a;
    bb += weight * b * b;
    ar += weight * a * residual;
    br += weight * b * residual;
  }
  if (!(pp > 0 && norm > 0)) return;
  for (let at = 0; at < 6; at += 3) {
    const information = at === 0 ? aa - (pa * pa) / pp : bb - (pb * pb) / pp;
    const pull = at === 0 ? ar - (pa * pr) / pp : br - (pb * pr) / pp;
    sums[at] += (guide * pull) / norm;
    sums[at + 1] += (guide * flux * information) / (norm * norm);
    sums[at + 2] += (guide * guide * information) / (norm * norm);
  }
}

/**
 * One Gauss-Newton step for the centre and width over some columns. Each column's flux is projected out,
 * and `guide`, the flux without its noise, weights the columns, so that faint ones add no bias.
 */
function geometryStep(band: Band, source: Source, guide: Float64Array, from: number, to: number): Step {
  const { shape, centre, fwhm } = source;
  const sums = new Float64Array(6);
  for (let column = from; column < to; column++) {
    if (guide[column] > 0 && Number.isFinite(band.variance[column]))
      addColumn(band, column, shape, centre[column], fwhm[column], guide[column], sums);
  }
  const [score, slope, spread] = [0, 1, 2].map((k) => [sums[k], sums[k + 3]]);
  const errorOf = (j: number): number => (slope[j] > 0 ? Math.sqrt(spread[j]) / slope[j] : Infinity);
  const reach = 0.4 * source.fwhm[(from + to) >> 1];
  return {
    change: [clamp(score[0] / slope[0] || 0, -reach, reach), clamp(score[1] / slope[1] || 0, -0.4, 0.4)],
    error: [errorOf(0), errorOf(1)],
  };
}

/** A smooth curve through measured departures, which goes on straight, or level, where nothing was measured. */
function smoothDeparture(
  points: { column: number; value: number; error: number }[],
  columns: number,
  level: boolean,
): { curve: Float64Array; significant: boolean } {
  if (points.length === 0) return { curve: new Float64Array(columns), significant: false };
  const [first, last] = [points[0].column, points[points.length - 1].column];
  const fit = fitPolynomialBestDegree(
    points.map(({ column }) => column),
    points.map(({ value }) => value),
    {
      weights: points.map(({ error }) => error ** -2),
      maxDegree: level ? 5 : 7,
      minScatter: 1,
    },
  );
  const slope = derivativeOf(fit.polynomial);
  const pad = columns / points.length / 2;
  const [low, high] = [first - pad, last + pad];
  const curve = samplePolynomial(fit.polynomial, columns);
  const extend = (from: number, to: number, inside: number): void => {
    const [value, rise] = [evaluatePolynomial(fit.polynomial, inside), level ? 0 : evaluatePolynomial(slope, inside)];
    for (let column = from; column < to; column++)
      curve[column] = value + clamp(column - inside, -columns / 10, columns / 10) * rise;
  };
  extend(0, Math.ceil(low), low);
  extend(Math.floor(high) + 1, columns, high);
  const explained = points.reduce((total, { column, error }) => total + (curve[column] / error) ** 2, 0);
  return { curve, significant: explained > 9 + 4 * fit.coefficients.length };
}

/** Sets the trace and width to the expected ones with their departures, and returns their mean change in FWHM. */
function moveTrace(
  centres: Float64Array,
  widths: Float64Array,
  expectedCentres: Float64Array,
  expectedWidths: Float64Array,
  drift: Float64Array,
  growth: Float64Array,
): number {
  let moved = 0;
  for (let column = 0; column < centres.length; column++) {
    const centre = expectedCentres[column] + drift[column];
    const fwhm = clamp(expectedWidths[column] * Math.exp(growth[column]), MIN_FWHM, MAX_FWHM);
    moved += (Math.abs(centre - centres[column]) + Math.abs(fwhm - widths[column])) / fwhm / centres.length;
    centres[column] = centre;
    widths[column] = fwhm;
  }
  return moved;
}

/** Moves the source's trace and width onto its continuum, as smooth departures from what is expected. */
export function fitGeometry(band: Band, source: Source, expected: Expectation): void {
  const { columns } = band;
  const blocks = clamp(Math.floor(source.significance ** 2 / 80), 1, Math.min(48, Math.ceil(columns / 12)));
  estimateColumns(band);
  for (let pass = 0; pass < 6 && source.significance > 4; pass++) {
    const guide = continuumOf(band);
    const lines = emissionRuns(band, guide);
    // A running median of noise is still noisy: the faintest objects are weighted evenly.
    if (source.significance ** 2 < 0.1 * columns) guide.fill(1e-9);
    for (const [first, end] of lines) guide.fill(0, first, end);
    const centres: { column: number; value: number; error: number }[] = [];
    const widths: typeof centres = [];
    for (let block = 0; block < blocks; block++) {
      const from = Math.round((block * columns) / blocks);
      const to = Math.round(((block + 1) * columns) / blocks);
      const { change, error } = geometryStep(band, source, guide, from, to);
      const column = (from + to) >> 1;
      if (error[0] < 0.2 * source.fwhm[column]) {
        centres.push({
          column,
          value: source.centre[column] + change[0] - expected.centre[column],
          error: Math.hypot(error[0], 0.005),
        });
      }
      if (error[1] < 0.3) {
        widths.push({
          column,
          value: Math.log(source.fwhm[column] / expected.fwhm[column]) + change[1],
          error: Math.hypot(error[1], 0.002),
        });
      }
    }
    const drift = smoothDeparture(centres, columns, false);
    const growth = smoothDeparture(widths, columns, true);
    if (expected.widthFixed || (expected.widthKnown && !growth.significant)) growth.curve.fill(0);
    const moved = moveTrace(source.centre, source.fwhm, expected.centre, expected.fwhm, drift.curve, growth.curve);
    layProfile(band, source);
    estimateColumns(band);
    if (moved < 0.005 + 0.3 / source.significance) break;
  }
}

/**
 * Gives each emission line whose light is placed or spread differently from the continuum its own profile,
 * so that it keeps its flux. Returns the source with those profiles, and the columns of all lines.
 */
export function fitLineProfiles(band: Band, continuumSource: Source): { source: Source; lines: [number, number][] } {
  const source = { ...continuumSource, centre: continuumSource.centre.slice(), fwhm: continuumSource.fwhm.slice() };
  const lines = emissionRuns(band, continuumOf(band));
  for (const [first, end] of lines) {
    for (let pass = 0; pass < 10; pass++) {
      const { change, error } = geometryStep(band, source, band.flux, first, end);
      const chiSquared = (change[0] / error[0]) ** 2 + (change[1] / error[1]) ** 2;
      if (!(chiSquared > (pass === 0 ? 16 : 0.1))) break;
      for (let column = first; column < end; column++) {
        const home = continuumSource.centre[column];
        const widest = band.span / 3.5;
        source.centre[column] = clamp(source.centre[column] + change[0], home - band.span / 6, home + band.span / 6);
        source.fwhm[column] = clamp(
          source.fwhm[column] * Math.exp(change[1]),
          source.manual ? MIN_FWHM : 0.7 * continuumSource.fwhm[column],
          widest,
        );
      }
      layProfile(band, source, first, end);
      estimateColumns(band, first, end);
    }
  }
  return { source, lines };
}
