import { evaluatePolynomial, type Polynomial } from '../../numeric/polynomial.js';
import { quantile } from '../../numeric/statistics.js';
import type { Frame } from '../detector/frame.js';
import { parallelThrough } from '../slits/find-slits.js';
import { slitCentreAt, slitLength, middleColumn, type Slit } from '../slits/slit.js';
import { traceEdge } from '../slits/trace-edge.js';
import { findPeaks } from '../wavelength/peaks.js';
import { measureSlitArc, type SlitArc } from '../wavelength/solve-slit.js';
import type { Mark, Strip } from './arc-strips.js';
import { lightAlong, litSpan, runsAbove, type FlatCuts } from './flat-light.js';

const PROBES = 16;
const MIN_ROWS = 6;
const LIT_SHARE = 0.2;
const MIDDLE_ROWS = 40;

/** The arc of the middle of a slit, which is all that identification needs of a long one. */
export function middleArc(arc: Frame, slit: Slit): SlitArc {
  if (slitLength(slit) <= MIDDLE_ROWS) return measureSlitArc(arc, slit);
  const x = middleColumn(slit);
  const [lower, upper] = [-0.5, 0.5].map((side) =>
    parallelThrough(slit.lower, x, slitCentreAt(slit, x) + side * MIDDLE_ROWS),
  );
  return measureSlitArc(arc, { ...slit, lower, upper });
}

export function marksOf({ flux, saturated, slit }: SlitArc): Mark[] {
  return findPeaks(flux, { saturated }).peaks.map(({ position, height }) => ({
    position: position + slit.start,
    height,
  }));
}

function traceRun(cuts: FlatCuts, k: number, [first, last]: [number, number]): Omit<Strip, 'marks'> | undefined {
  const x = cuts.centres[k];
  const level = cuts.profiles[k][(first + last) >> 1];
  const trace = (y: number, sign: 1 | -1): Polynomial | undefined =>
    traceEdge(cuts, k, y, sign, { minStep: Math.max(12 * cuts.noise, 0.1 * level), maxDegree: 2 })?.polynomial;
  const clipped = first === 0 ? 'lower' : last === cuts.height - 1 ? 'upper' : undefined;
  const lower = first === 0 ? undefined : trace(first - 0.5, 1);
  const upper = last === cuts.height - 1 ? undefined : trace(last + 0.5, -1);
  if (!clipped && !(lower && upper)) return undefined;
  const edges = {
    lower: lower ?? parallelThrough(upper, x, first - 0.5),
    upper: upper ?? parallelThrough(lower, x, last + 0.5),
  };
  const [start, end] = litSpan(cuts, lightAlong(cuts, edges), [x, x]);
  const slit = { id: 0, ...edges, start, end };
  return end - start >= 8 * cuts.block && slitLength(slit) >= MIN_ROWS - 1 ? { slit, clipped } : undefined;
}

/** The lit bands of the flat that no known strip accounts for: slits whose arc lines are too faint for single rows. */
export function stripsOnFlat(cuts: FlatCuts, arc: Frame, known: readonly Strip[]): Strip[] {
  const probes = Array.from({ length: PROBES }, (_, n) => Math.floor(((n + 0.5) * cuts.centres.length) / PROBES));
  const peaks = probes.map((k) => quantile(cuts.profiles[k], 1 - MIN_ROWS / 2 / cuts.height));
  const level = Math.max(LIT_SHARE * quantile(peaks, 1), 20 * cuts.noise);
  const found: Strip[] = [];
  for (const k of probes) {
    const x = cuts.centres[k];
    for (const run of runsAbove(cuts.profiles[k], level, MIN_ROWS)) {
      const covers = ({ slit }: Strip): boolean =>
        x >= slit.start &&
        x < slit.end &&
        Math.min(run[1], evaluatePolynomial(slit.upper, x)) - Math.max(run[0], evaluatePolynomial(slit.lower, x)) > 2;
      const strip = known.some(covers) || found.some(covers) ? undefined : traceRun(cuts, k, run);
      if (strip) found.push({ ...strip, marks: marksOf(middleArc(arc, strip.slit)) });
    }
  }
  return found;
}
