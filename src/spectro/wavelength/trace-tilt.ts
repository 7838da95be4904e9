import { fitLinear } from '../../numeric/least-squares.js';
import { domainOf } from '../../numeric/polynomial.js';
import { clamp, MAD_TO_SIGMA, median } from '../../numeric/statistics.js';
import { FLAT_SURFACE, surfaceBasis, surfaceOf, type Surface, type SurfaceForm } from '../../numeric/surface.js';
import { rowsBetween } from '../slits/collapse.js';
import type { Cutout } from '../slits/cutout.js';
import { slitLength } from '../slits/slit.js';
import { centroidLine } from './centroid.js';
import { findPeaks, type Peak } from './peaks.js';

export interface TiltFit {
  tilt: Surface;
  /** The scatter of single measurements about the fit, in pixels. */
  rmsPixels: number;
  lines: number;
}

interface TiltPoint {
  line: number;
  x: number;
  s: number;
  weight: number;
}

const MAX_LINES = 48;
const MAX_BANDS = 40;
const MAX_TERMS_ALONG_X = 4;
const MAX_POWER_OF_S = 4;
const KAPPA = 4;

/** The mean of a few neighbouring rows. */
function bandSpectrum(cut: Cutout, first: number, height: number): Float64Array {
  const flux = new Float64Array(cut.columns);
  for (let column = 0; column < cut.columns; column++) {
    let total = 0;
    for (let i = column * cut.rows + first, end = i + height; i < end; i++)
      total += cut.mask[i] === 0 ? cut.data[i] : NaN;
    flux[column] = total / height;
  }
  return flux;
}

/** The mean of the middle half of their values, which a cosmic ray does not move. */
function robustBandSpectrum(cut: Cutout, first: number, height: number): Float64Array {
  const flux = new Float64Array(cut.columns);
  const values = new Float64Array(height);
  const trimmed = Math.floor((height + 1) / 4);
  for (let column = 0; column < cut.columns; column++) {
    let flags = 0;
    for (let k = 0, i = column * cut.rows + first; k < height; k++, i++) {
      values[k] = cut.data[i];
      flags |= cut.mask[i];
    }
    values.sort();
    for (let k = trimmed; k < height - trimmed; k++) flux[column] += values[k];
    flux[column] = flags === 0 ? flux[column] / (height - 2 * trimmed) : NaN;
  }
  return flux;
}

/** The first row of the band nearest the middle that is not masked for much of its length. */
function startingRow({ mask, columns, rows: stride }: Cutout, rows: readonly number[], height: number): number {
  const middle = rows[0] + ((rows.length - height) >> 1);
  const maskedShare = (first: number): number => {
    let masked = 0;
    for (let column = 0; column < columns; column += 16)
      if (mask.subarray(column * stride + first, column * stride + first + height).some(Boolean)) masked++;
    return (16 * masked) / columns;
  };
  const firsts = rows.slice(0, rows.length - height + 1);
  const costs = firsts.map((first) => maskedShare(first) + Math.abs(first - middle) / rows.length);
  return firsts[costs.indexOf(Math.min(...costs))] ?? middle;
}

/** The brightest lines of each part of the spectrum, so that the faint end holds the fit too. */
function chooseLines(peaks: readonly Peak[], columns: number): Peak[] {
  const PARTS = 8;
  const clear = peaks.filter((peak) => !peak.saturated && peak.significance > 8).sort((a, b) => b.height - a.height);
  const taken = new Array<number>(PARTS + 1).fill(0);
  return clear.filter((peak) => taken[Math.floor((PARTS * peak.position) / columns)]++ < MAX_LINES / PARTS);
}

/** Follows all lines together from the middle of the slit to both ends. */
function followLines(cut: Cutout, faint: boolean): { points: TiltPoint[]; lines: number } {
  const half = slitLength(cut.slit) / 2;
  const rows = rowsBetween(cut, 1.5 - half, half - 1.5);
  const height = faint ? clamp(Math.round(rows.length / 16), 3, 20) : clamp(Math.round(rows.length / 24), 1, 8);
  const spectrumAt = (first: number) => (faint ? robustBandSpectrum : bandSpectrum)(cut, first, height);
  const step = Math.max(height, Math.ceil(rows.length / MAX_BANDS));
  const middle = faint ? startingRow(cut, rows, height) : rows[0] + ((rows.length - height) >> 1);
  const { peaks, fwhm } = findPeaks(spectrumAt(middle));
  const lines = chooseLines(peaks, cut.columns);
  const points: TiltPoint[] = [];
  for (const direction of [1, -1]) {
    const expected = lines.map((line) => line.position);
    let drift = 0;
    for (
      let first = middle + Math.min(0, direction * step);
      first >= rows[0] && first + height <= rows[0] + rows.length;
      first += direction * step
    ) {
      const flux = spectrumAt(first);
      const found = lines.map((line, k) => {
        const centroid = centroidLine(flux, expected[k] + drift, fwhm);
        return centroid && centroid.height > 0.15 * line.height ? centroid : undefined;
      });
      const moves = found.map((centroid, k) => (centroid ? centroid.position - expected[k] : NaN));
      if (found.some(Boolean)) drift = median(moves);
      found.forEach((centroid, k) => {
        const follows = centroid !== undefined && Math.abs(moves[k] - drift) < Math.max(0.8, 0.3 * fwhm);
        expected[k] += follows ? moves[k] : drift;
        if (!follows) return;
        const i = clamp(Math.round(centroid.position), 0, cut.columns - 1) * cut.rows + first;
        const variance =
          (centroid.errorPerNoise ** 2 * (cut.floor[i] + cut.shot[i] * Math.max(0, centroid.background)) +
            centroid.errorPerShotNoise ** 2 * cut.shot[i]) /
          height;
        points.push({
          line: k,
          x: cut.slit.start + centroid.position,
          s: (cut.s[i] + cut.s[i + height - 1]) / 2,
          weight: 1 / (variance + 0.01 ** 2),
        });
      });
    }
  }
  return { points, lines: lines.length };
}

/** Fits x = (the line's x at the centre) + tilt(x, s). Taking each line's mean from both sides removes the first term. */
function fitForm(
  points: readonly TiltPoint[],
  lines: number,
  form: SurfaceForm,
): { coefficients: Float64Array; residuals: Float64Array } {
  const terms = form.xTerms.reduce((a, b) => a + b);
  const basis = surfaceBasis(
    points.map(({ x }) => x),
    points.map(({ s }) => s),
    form,
  );
  const width = terms + 1;
  const table = new Float64Array(points.length * width);
  const means = new Float64Array(lines * width);
  const totals = new Float64Array(lines);
  const row = new Float64Array(width);
  points.forEach(({ line, x, weight }, p) => {
    basis(p, row);
    row[terms] = x;
    table.set(row, p * width);
    totals[line] += weight;
    for (let k = 0; k < width; k++) means[line * width + k] += weight * row[k];
  });
  points.forEach(({ line }, p) => {
    for (let k = 0; k < width; k++) table[p * width + k] -= means[line * width + k] / totals[line];
  });
  const values = Float64Array.from(points, (_, p) => table[p * width + terms]);
  const design = (p: number, into: Float64Array): void => {
    for (let k = 0; k < terms; k++) into[k] = table[p * width + k];
  };
  const { coefficients } = fitLinear(
    design,
    terms,
    values,
    points.map(({ weight }) => weight),
  );
  const residuals = values.map((value, p) =>
    coefficients.reduce((rest, c, k) => rest - c * table[p * width + k], value),
  );
  return { coefficients, residuals };
}

/**
 * Measures how lines of one wavelength lean and curve along a slit, on a cut-out made without tilt. `faint` is for the
 * sky's lines in a long exposure, where objects are masked and cosmic rays are not.
 */
export function traceTilt(cut: Cutout, { faint = false } = {}): TiltFit {
  const followed = followLines(cut, faint);
  let { points } = followed;
  const { lines } = followed;
  if (points.length < 5) return { tilt: FLAT_SURFACE, rmsPixels: 0, lines: 0 };
  const { centre: xCentre, scale: xScale } = domainOf(points.map(({ x }) => x));
  const frame = { xCentre, xScale, yScale: slitLength(cut.slit) / 2 };
  const mostAlongX = Math.min(
    Math.ceil(lines / 3),
    2 * xScale > 0.75 * cut.columns ? MAX_TERMS_ALONG_X : 2 * xScale > 0.4 * cut.columns ? 3 : 2,
  );
  const pullsOf = (residuals: Float64Array): Float64Array =>
    residuals.map((r, p) => Math.abs(r) * Math.sqrt(points[p].weight));

  let noise = 1;
  const generous = [0, mostAlongX, Math.min(2, mostAlongX), ...(frame.yScale > 50 ? [1, 1] : [])];
  for (let pass = 0; pass < 3; pass++) {
    const pulls = pullsOf(fitForm(points, lines, { ...frame, xTerms: generous }).residuals);
    noise = Math.max(0.3, MAD_TO_SIGMA * median(pulls));
    points = points.filter((_, p) => pulls[p] < KAPPA * noise);
  }

  const tryForm = (
    xTerms: number[],
  ): { xTerms: number[]; coefficients: Float64Array; residuals: Float64Array; cost: number } => {
    const fit = fitForm(points, lines, { ...frame, xTerms });
    const chiSquared = pullsOf(fit.residuals).reduce((total, pull) => total + (pull / noise) ** 2, 0);
    return { ...fit, xTerms, cost: chiSquared + 10 * fit.coefficients.length };
  };
  let best = tryForm([0, 1, 1, 0, 0]);
  for (let grown = true; grown;) {
    grown = false;
    for (let power = 1; power <= (frame.yScale > 50 ? MAX_POWER_OF_S : 2); power++) {
      // A term can be idle while the next one matters, so two are tried at once as well.
      for (const more of [1, 2]) {
        if (best.xTerms[power] + more > mostAlongX) continue;
        const candidate = tryForm(best.xTerms.with(power, best.xTerms[power] + more));
        if (candidate.cost >= best.cost) continue;
        [best, grown] = [candidate, true];
        break;
      }
    }
  }
  const rmsPixels = MAD_TO_SIGMA * median(best.residuals.map(Math.abs));
  return { tilt: surfaceOf(best.coefficients, { ...frame, xTerms: best.xTerms }), rmsPixels, lines };
}
