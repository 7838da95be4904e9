import {
  addPolynomials,
  evaluatePolynomial,
  fitPolynomialBestDegree,
  fitPolynomialRobust,
  type Polynomial,
} from '../../numeric/polynomial.js';
import { median, rms } from '../../numeric/statistics.js';
import type { ArcLine, ArcSolution } from '../wavelength/identify-arc.js';
import { findPeaks } from '../wavelength/peaks.js';
import type { SlitArc } from '../wavelength/solve-slit.js';
import type { MeasuredLine } from './dispersion-model.js';
import { columnOf, invertCurve, type LineCurve } from './line-curve.js';

const MIN_PEERS = 3;

/** A slit's used lines in detector columns. */
export function measuredLines({ slit }: SlitArc, lines: readonly ArcLine[]): MeasuredLine[] {
  return lines
    .filter(({ used }) => used)
    .map(({ wavelength, pixel, pixelError }) => ({ wavelength, x: pixel + slit.start, error: pixelError }));
}

/** Wavelength against the index into a slit's arc spectrum. */
export function dispersionOf({ slit }: SlitArc, curve: LineCurve): Polynomial {
  const inverse = invertCurve(curve, slit.start, slit.end - 1);
  return { ...inverse, centre: inverse.centre - slit.start };
}

/** x against wavelength of a given degree, through one slit's lines. */
export function fitCurve(lines: readonly MeasuredLine[], degree: number): LineCurve {
  const weights = lines.map(({ error }) => error ** -2);
  const { polynomial } = fitPolynomialRobust(
    lines.map(({ wavelength }) => wavelength),
    lines.map(({ x }) => x),
    degree,
    { weights, minScatter: 1 },
  );
  return { polynomial, anchor: polynomial.centre };
}

/** A curve bent to a slit's lines with as few terms as they demand. Where the slit has none, the curve holds. */
export function correctCurve(curve: LineCurve, lines: readonly MeasuredLine[]): LineCurve {
  const { polynomial } = fitPolynomialBestDegree(
    lines.map(({ wavelength }) => wavelength),
    lines.map(({ wavelength, x }) => x - columnOf(curve, wavelength)),
    { weights: lines.map(({ error }) => error ** -2), maxDegree: 5, minScatter: 1 },
  );
  return { ...curve, polynomial: addPolynomials(curve.polynomial, polynomial) };
}

/** The solution with its lines measured against another curve. Those further off than `limit` pixels go unused. */
export function adoptCurve(arc: SlitArc, solution: ArcSolution, curve: LineCurve, limit = Infinity): ArcSolution {
  const lines = solution.lines.map((line) => {
    const residualPixels = line.pixel + arc.slit.start - columnOf(curve, line.wavelength);
    return { ...line, residualPixels, used: line.used && Math.abs(residualPixels) <= limit };
  });
  const used = lines.filter((line) => line.used);
  const typical = median(used.map(({ pixelError }) => pixelError));
  const weights = used.map(({ pixelError }) => 1 / Math.max(typical, pixelError));
  const rmsPixels = rms(used.map(({ residualPixels }, k) => residualPixels * weights[k])) / rms(weights) || 0;
  return { ...solution, polynomial: dispersionOf(arc, curve), lines, rmsPixels };
}

/** The wavelengths between which a solution is trusted. */
export function trustedWavelengths({ polynomial, valid }: ArcSolution): number[] {
  return valid.map((pixel) => evaluatePolynomial(polynomial, pixel));
}

/**
 * The lines of a weak arc that lie at one common distance, of at most `radius` pixels, from where a curve puts the
 * lines of a good one. Empty unless that distance explains clearly more of them than any other.
 */
export function linesNear(arc: SlitArc, curve: LineCurve, good: ArcSolution, radius: number): ArcLine[] {
  const { peaks } = findPeaks(arc.flux, { saturated: arc.saturated, threshold: 4.5, fwhm: good.fwhmPixels });
  const known = good.lines.toSorted((a, b) => b.height - a.height).slice(0, Math.max(10, 2 * peaks.length));
  const pairs = known.flatMap((line) => {
    const expected = columnOf(curve, line.wavelength) - arc.slit.start;
    return peaks
      .filter(({ position }) => Math.abs(position - expected) <= radius)
      .map((peak) => ({ line, peak, shift: peak.position - expected }));
  });
  const groups = pairs
    .map(({ shift }) => pairs.filter((pair) => Math.abs(pair.shift - shift) < 1))
    .sort((a, b) => b.length - a.length);
  const best = groups.at(0) ?? [];
  const rival = groups.find((group) => !group.some((pair) => best.includes(pair)));
  if (best.length < 2 || best.length < 2 * (rival?.length ?? 0)) return [];
  return best
    .map(({ line, peak }) => ({
      ...line,
      pixel: peak.position,
      pixelError: Math.hypot(peak.error, line.pixelError),
      height: peak.height,
      fwhm: peak.fwhm,
      used: !peak.saturated,
    }))
    .sort((a, b) => a.pixel - b.pixel);
}

/**
 * Leaves out the outermost lines of a solution if most of the `peers` that cover their wavelengths lack them.
 * Beyond the last sure line, noise is easily matched to the catalog, and nothing there contradicts it.
 */
export function withoutLoneLines(
  solution: ArcSolution,
  peers: readonly { arc: SlitArc; outcome: ArcSolution }[],
): ArcSolution {
  const { polynomial, lines } = solution;
  const isShared = ({ wavelength, pixel, used }: ArcLine): boolean => {
    const step = Math.abs(evaluatePolynomial(polynomial, pixel + 1) - evaluatePolynomial(polynomial, pixel));
    const covering = peers.filter(({ arc, outcome }) => {
      const [first, last] = [0, arc.flux.length - 1].map((end) => evaluatePolynomial(outcome.polynomial, end));
      return (wavelength - first) * (wavelength - last) < 0;
    });
    const having = covering.filter(({ outcome }) =>
      outcome.lines.some((line) => Math.abs(line.wavelength - wavelength) < step),
    );
    return used && (covering.length < MIN_PEERS || having.length >= covering.length / 2);
  };
  const [first, last] = [lines.findIndex(isShared), lines.findLastIndex(isShared)];
  if (first < 0) return solution;
  // The trusted span draws in by as much as the lines do.
  const used = lines.filter((line) => line.used);
  const [low, high] = [lines[first].pixel, lines[last].pixel];
  const valid: [number, number] = [
    Math.round(Math.min(low, solution.valid[0] + low - used[0].pixel)),
    Math.round(Math.max(high, solution.valid[1] + high - used[used.length - 1].pixel)),
  ];
  return {
    ...solution,
    valid,
    lines: lines.map((line, k) => ({ ...line, used: line.used && k >= first && k <= last })),
  };
}
