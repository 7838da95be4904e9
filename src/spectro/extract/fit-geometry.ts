import { estimateFluxes, sumGeometry } from '../../kernels/index.js';
import {
  derivativeOf,
  evaluatePolynomial,
  fitPolynomialBestDegree,
  samplePolynomial,
} from '../../numeric/polynomial.js';
import { clamp } from '../../numeric/statistics.js';
import { layProfile, type Band } from './band.js';
import { continuumOf, emissionRuns } from './continuum.js';
import { PROFILE_REACH } from './profile-shape.js';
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

/**
 * One Gauss-Newton step for the centre and width over the columns between each two `edges`. `guide`, the flux
 * without its noise, weights the columns, so that faint ones add no bias.
 */
function geometrySteps(band: Band, source: Source, guide: Float64Array, edges: readonly number[]): Step[] {
  const sums = sumGeometry(band, source, guide, edges, { reach: PROFILE_REACH, huber: HUBER });
  const changeAt = (at: number, most: number): number => clamp(sums[at] / sums[at + 1] || 0, -most, most);
  const errorAt = (at: number): number => (sums[at + 1] > 0 ? Math.sqrt(sums[at + 2]) / sums[at + 1] : Infinity);
  return edges.slice(1).map((to, k) => ({
    change: [changeAt(6 * k, 0.4 * source.fwhm[(edges[k] + to) >> 1]), changeAt(6 * k + 3, 0.4)],
    error: [errorAt(6 * k), errorAt(6 * k + 3)],
  }));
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
  const edges = Array.from({ length: blocks + 1 }, (_, block) => Math.round((block * columns) / blocks));
  estimateFluxes(band);
  for (let pass = 0; pass < 6 && source.significance > 4; pass++) {
    const guide = continuumOf(band);
    const lines = emissionRuns(band, guide);
    // A running median of noise is still noisy: the faintest objects are weighted evenly.
    if (source.significance ** 2 < 0.1 * columns) guide.fill(1e-9);
    for (const [first, end] of lines) guide.fill(0, first, end);
    const centres: { column: number; value: number; error: number }[] = [];
    const widths: typeof centres = [];
    for (const [block, { change, error }] of geometrySteps(band, source, guide, edges).entries()) {
      const column = (edges[block] + edges[block + 1]) >> 1;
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
    estimateFluxes(band);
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
      const [{ change, error }] = geometrySteps(band, source, band.flux, [first, end]);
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
      estimateFluxes(band, first, end);
    }
  }
  return { source, lines };
}
