import { checkLength } from './checks.js';
import { overColumns } from './over-columns.js';
import type { SplineSamples } from './spline.js';

/** The pixels around one trace. Pixel `k` of a column is at `column * span + k`. */
export interface TracePixels {
  columns: number;
  span: number;
  s: Float32Array;
  value: Float32Array;
  /** The variance without this object's light; infinite for a pixel that cannot be used. */
  background: Float32Array;
  shot: Float32Array;
  /** The share of a column's light in each pixel. */
  profile: Float32Array;
  flux: Float64Array;
  variance: Float64Array;
}

/** `shape` is a table from `-reach` to `reach` times `fwhm` about the centre, and zero beyond. */
export interface Trace {
  centre: Float64Array;
  fwhm: Float64Array;
  shape: Float64Array;
}

function traceArrays(band: TracePixels, { centre, fwhm }: Trace, guide: Float64Array) {
  const { s, value, background, shot, profile, flux, variance } = band;
  return [s, value, background, shot, profile, flux, variance, guide, centre, fwhm];
}

/** Sets the profile in columns `from` to `to - 1`, with a sum of 1 in each. */
export function layShape(band: TracePixels, trace: Trace, reach: number, from = 0, to = band.columns): void {
  const { centre, fwhm, shape } = trace;
  const arrays = { read: [band.s, centre, fwhm], write: [band.profile], tables: [new Float32Array(shape)] };
  overColumns('layShape', band.columns, arrays, [band.span, shape.length - 1, reach], from, to);
}

/** Horne's (1986) estimate, with the variance from the model. A column without pixels gets no flux and infinite variance. */
export function estimateFluxes(band: TracePixels, from = 0, to = band.columns): void {
  const arrays = { read: [band.value, band.background, band.shot, band.profile], write: [band.flux, band.variance] };
  overColumns('estimateFluxes', band.columns, arrays, [band.span], from, to);
}

/**
 * Six sums for each group of columns between neighbouring `edges`: the score, slope and spread of the centre, then of
 * the logarithm of the width. Each column's flux is projected out, and `guide` weights it. No pixel pulls harder than
 * one that is `huber` sigma off, beyond what a misplaced profile explains.
 */
export function sumGeometry(
  band: TracePixels,
  trace: Trace,
  guide: Float64Array,
  edges: readonly number[],
  { reach, huber }: { reach: number; huber: number },
): Float64Array {
  const groups = new Int32Array(band.columns);
  for (let k = 1; k < edges.length; k++) groups.fill(k - 1, edges[k - 1], edges[k]);
  const totals = new Float64Array(6 * (edges.length - 1));
  const arrays = {
    read: [...traceArrays(band, trace, guide), groups],
    tables: [new Float32Array(trace.shape)],
    totals,
  };
  const numbers = [band.span, trace.shape.length - 1, reach, huber];
  overColumns('sumGeometry', band.columns, arrays, numbers, edges[0], edges[edges.length - 1]);
  return totals;
}

/** What each pixel says of the shape's departure from `prior`, against its distance. `guide` is the flux without its noise. */
export function sampleShape(
  band: TracePixels,
  trace: Trace,
  guide: Float64Array,
  { prior, reach }: { prior: Float64Array; reach: number },
  { u, value, weight }: SplineSamples,
): void {
  checkLength('The prior', prior, trace.shape.length);
  const tables = [new Float32Array(trace.shape), new Float32Array(prior)];
  const arrays = { read: traceArrays(band, trace, guide), write: [u, value, weight], tables };
  overColumns('sampleShape', band.columns, arrays, [band.span, prior.length - 1, reach]);
}
