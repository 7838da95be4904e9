import {
  addPolynomials,
  evaluatePolynomial,
  fitPolynomial,
  fitPolynomialBestDegree,
  polynomialOf,
  type Polynomial,
} from '../../numeric/polynomial.js';
import { mean, median, robustSigma } from '../../numeric/statistics.js';
import { parallelThrough } from '../slits/find-slits.js';
import type { Slit } from '../slits/slit.js';
import { locateEdge, type EdgeTrace } from '../slits/trace-edge.js';
import { lightAlong, type FlatCuts } from './flat-light.js';
import { anchorOf, type LocatedSpectrum } from './locate-spectra.js';
import { evaluateQuadratic, fitQuadratic, type Point } from './quadratic.js';

/**
 * What an edge follows. `slit`: its own trace on the flat, or else the ends of the arc lines. `fill`: its own trace,
 * or else the slit's other edge, or else the curvature of the field. `global`: always the curvature of the field.
 */
export type TraceMode = 'slit' | 'fill' | 'global';

export interface TraceOptions {
  /** Of each edge; by default the data choose, up to 4. */
  curvatureDegree?: number;
  traceMode?: TraceMode;
}

export interface TracedSpectrum extends LocatedSpectrum {
  edges: { lower?: EdgeTrace; upper?: EdgeTrace };
}

const SIDES = ['lower', 'upper'] as const;
/** Of the slit's light. Between slits that touch there is no such step. */
const LEAST_STEP = 0.25;

/** Measures an edge in every cut near a guess, and again near the fit, which reaches further than the guess did. */
function followEdge(
  cuts: FlatCuts,
  slit: Slit,
  side: 'lower' | 'upper',
  light: readonly number[],
  degree?: number,
): EdgeTrace | undefined {
  const inside = [...cuts.centres.keys()].filter(
    (k) => cuts.centres[k] >= slit.start && cuts.centres[k] < slit.end && light[k] > 15 * cuts.noise,
  );
  let trace: EdgeTrace | undefined;
  for (let pass = 0; pass < 3; pass++) {
    const guess = trace?.polynomial ?? slit[side];
    const [x, y, weights]: number[][] = [[], [], []];
    for (const k of inside) {
      const point = locateEdge(cuts.profiles[k], evaluatePolynomial(guess, cuts.centres[k]), side === 'lower' ? 1 : -1);
      if (!point || point.step < LEAST_STEP * light[k]) continue;
      x.push(cuts.centres[k]);
      y.push(point.y);
      weights.push(1 / (0.02 ** 2 + ((3 * cuts.noise) / point.step) ** 2));
    }
    if (x.length < Math.max(5, (degree ?? 0) + 2) || x.length <= (trace?.x.length ?? 0)) break;
    const maxDegree = degree ?? (x.length > 0.85 * inside.length ? 4 : 2);
    trace = {
      ...fitPolynomialBestDegree(x, y, { weights, minDegree: degree ?? 1, maxDegree, minScatter: 1, penalty: 15 }),
      x,
      y,
    };
    if (x.length === inside.length) break;
  }
  // A curve that is poorly seen is still kept if its degree was asked for, however badly that fits.
  const isSharp = trace && (degree !== undefined || robustSigma(trace.residuals) < 0.4);
  return isSharp && trace && trace.usedCount > 0.6 * inside.length ? trace : undefined;
}

function columnsOf([first, last]: readonly [number, number]): number[] {
  return Array.from({ length: 9 }, (_, k) => first + ((last - first) * k) / 8);
}

/** The slope and bend of a spectrum about its anchor, as smooth functions of the place in the field. */
function fieldCurvature(traced: readonly TracedSpectrum[]): ((at: Point) => Polynomial) | undefined {
  const samples = traced.flatMap((one) =>
    SIDES.flatMap((side) => {
      const trace = one.edges[side];
      if (!trace) return [];
      const { x } = anchorOf(one);
      const { coefficients, centre, scale } = fitPolynomial(
        trace.x,
        trace.x.map((at) => evaluatePolynomial(trace.polynomial, at)),
        2,
      );
      const bend = coefficients[2] / scale ** 2;
      return [
        {
          x,
          y: evaluatePolynomial(trace.polynomial, x),
          slope: coefficients[1] / scale + 2 * bend * (x - centre),
          bend,
        },
      ];
    }),
  );
  if (samples.length === 0) return undefined;
  const [slope, bend] = (['slope', 'bend'] as const).map((key) =>
    fitQuadratic(
      samples,
      samples.map((sample) => sample[key]),
    ),
  );
  return (at) => polynomialOf([at.y, evaluateQuadratic(slope, at), evaluateQuadratic(bend, at)], at.x);
}

/** The curve parallel to `guide` that lies closest to `edge` over some columns. */
function alongside(guide: Polynomial, edge: Polynomial, columns: readonly number[]): Polynomial {
  const offsets = columns.map((x) => evaluatePolynomial(edge, x) - evaluatePolynomial(guide, x));
  return addPolynomials(guide, polynomialOf([median(offsets)]));
}

/** Traces the edges of every spectrum on the flat. */
export function traceSlits(
  spectra: readonly LocatedSpectrum[],
  cuts: FlatCuts,
  options: TraceOptions = {},
): TracedSpectrum[] {
  const { curvatureDegree, traceMode = 'fill' } = options;
  const traced = spectra.map((one): TracedSpectrum => {
    const light = lightAlong(cuts, one.slit);
    const [lower, upper] = SIDES.map((side) =>
      one.clipped === side ? undefined : followEdge(cuts, one.slit, side, light, curvatureDegree),
    );
    return { ...one, edges: { lower, upper } };
  });
  const field = traceMode === 'slit' ? undefined : fieldCurvature(traced);
  return traced.map((one) => {
    const { slit, edges, core } = one;
    const { x } = anchorOf(one);
    const [lower, upper] = SIDES.map((side, k) => {
      const own = edges[side]?.polynomial;
      const edge = own ?? slit[side];
      if (!field || (own && traceMode === 'fill')) return edge;
      const other = traceMode === 'fill' ? edges[SIDES[1 - k]]?.polynomial : undefined;
      if (other && one.predictionError !== undefined) {
        // The mask gives a slit's length better than its place.
        const shift = mean(
          columnsOf(core).map((at) => evaluatePolynomial(other, at) - evaluatePolynomial(slit[SIDES[1 - k]], at)),
        );
        return parallelThrough(other, x, evaluatePolynomial(edge, x) + shift);
      }
      return alongside(other ?? field({ x, y: evaluatePolynomial(edge, x) }), edge, columnsOf(core));
    });
    return { ...one, slit: { ...slit, lower, upper } };
  });
}
