import { fitLinear } from '../../numeric/least-squares.js';
import { domainOf } from '../../numeric/polynomial.js';
import { clamp, MAD_TO_SIGMA, median } from '../../numeric/statistics.js';
import { FLAT_SURFACE, surfaceOf, type Surface, type SurfaceForm } from '../../numeric/surface.js';
import { rowsBetween } from '../slits/collapse.js';
import type { Cutout } from '../slits/cutout.js';
import { slitLength } from '../slits/slit.js';
import { centroidLine, centroidReach } from './centroid.js';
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

/** Sets `flux` in columns `from` to `to - 1`, from `height` rows that begin at `first`. */
type BandReader = (cut: Cutout, first: number, height: number, from: number, to: number, flux: Float64Array) => void;

/** The mean of a few neighbouring rows. */
const readBand: BandReader = ({ data, mask, rows }, first, height, from, to, flux) => {
  for (let column = from; column < to; column++) {
    let total = 0;
    let flags = 0;
    for (let i = column * rows + first, end = i + height; i < end; i++) {
      total += data[i];
      flags |= mask[i];
    }
    const mean = total / height;
    flux[column] = flags === 0 ? mean : NaN;
  }
};

/** The mean of the middle half of their values, which a cosmic ray does not move. */
const readRobustBand: BandReader = ({ data, mask, rows }, first, height, from, to, flux) => {
  const values = new Float64Array(height);
  const trimmed = Math.floor((height + 1) / 4);
  for (let column = from; column < to; column++) {
    let flags = 0;
    for (let k = 0, i = column * rows + first; k < height; k++, i++) {
      values[k] = data[i];
      flags |= mask[i];
    }
    values.sort();
    let total = 0;
    for (let k = trimmed; k < height - trimmed; k++) total += values[k];
    flux[column] = flags === 0 ? total / (height - 2 * trimmed) : NaN;
  }
};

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
  const read = faint ? readRobustBand : readBand;
  const step = Math.max(height, Math.ceil(rows.length / MAX_BANDS));
  const middle = faint ? startingRow(cut, rows, height) : rows[0] + ((rows.length - height) >> 1);
  const flux = new Float64Array(cut.columns);
  read(cut, middle, height, 0, cut.columns, flux);
  const { peaks, fwhm } = findPeaks(flux);
  const reach = centroidReach(fwhm);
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
      const found = lines.map((line, k) => {
        const near = Math.round(expected[k] + drift);
        read(cut, first, height, Math.max(0, near - reach), Math.min(cut.columns, near + reach + 1), flux);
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

/** The places in `TiltTable`'s rows: each power of s from the first with each power of x, and last x itself. */
const X_PLACE = MAX_POWER_OF_S * MAX_TERMS_ALONG_X;
const WIDTH = X_PLACE + 1;

/** A row for each point, less the mean of its line's rows. That takes the line's x at the centre out of the fit. */
interface TiltTable {
  rows: Float64Array;
  weights: Float64Array;
  /** The last column. */
  values: Float64Array;
}

type Frame = Omit<SurfaceForm, 'xTerms'>;

function fillRow(rows: Float64Array, start: number, across: number, along: number): void {
  for (let power = 0, i = start, yPower = along; power < MAX_POWER_OF_S; power++, yPower *= along) {
    for (let k = 0, value = yPower; k < MAX_TERMS_ALONG_X; k++, value *= across) rows[i++] = value;
  }
}

function addRow(to: Float64Array, toRow: number, from: Float64Array, fromRow: number, factor: number): void {
  for (let k = 0; k < WIDTH; k++) to[toRow * WIDTH + k] += factor * from[fromRow * WIDTH + k];
}

function tabulate(points: readonly TiltPoint[], lines: number, { xCentre, xScale, yScale }: Frame): TiltTable {
  const rows = new Float64Array(points.length * WIDTH);
  const sums = new Float64Array(lines * WIDTH);
  const totals = new Float64Array(lines);
  const weights = new Float64Array(points.length);
  const values = new Float64Array(points.length);
  points.forEach(({ line, x, s, weight }, p) => {
    fillRow(rows, p * WIDTH, (x - xCentre) / xScale, s / yScale);
    rows[p * WIDTH + X_PLACE] = x;
    addRow(sums, line, rows, p, weight);
    totals[line] += weights[p] = weight;
  });
  points.forEach(({ line }, p) => {
    addRow(rows, p, sums, line, -1 / totals[line]);
    values[p] = rows[p * WIDTH + X_PLACE];
  });
  return { rows, weights, values };
}

function subtractTerm(residuals: Float64Array, rows: Float64Array, place: number, coefficient: number): void {
  for (let p = 0; p < residuals.length; p++) residuals[p] -= coefficient * rows[p * WIDTH + place];
}

/** Fits x = (the line's x at the centre) + tilt(x, s). */
function fitForm({ rows, weights, values }: TiltTable, xTerms: number[]) {
  const places = Int32Array.from(
    xTerms.flatMap((count, power) => Array.from({ length: count }, (_, k) => (power - 1) * MAX_TERMS_ALONG_X + k)),
  );
  const design = (p: number, into: Float64Array): void => {
    for (let k = 0; k < places.length; k++) into[k] = rows[p * WIDTH + places[k]];
  };
  const { coefficients, chiSquared } = fitLinear(design, places.length, values, weights);
  const residuals = (): Float64Array => {
    const rest = values.slice();
    places.forEach((place, k) => subtractTerm(rest, rows, place, coefficients[k]));
    return rest;
  };
  return { xTerms, coefficients, chiSquared, residuals };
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
  let table = tabulate(points, lines, frame);

  let noise = 1;
  const generous = [0, mostAlongX, Math.min(2, mostAlongX), ...(frame.yScale > 50 ? [1, 1] : [])];
  for (let pass = 0; pass < 3; pass++) {
    const { weights } = table;
    const pulls = fitForm(table, generous)
      .residuals()
      .map((r, p) => Math.abs(r) * Math.sqrt(weights[p]));
    noise = Math.max(0.3, MAD_TO_SIGMA * median(pulls));
    points = points.filter((_, p) => pulls[p] < KAPPA * noise);
    if (points.length === pulls.length) break;
    table = tabulate(points, lines, frame);
  }

  const tryForm = (xTerms: number[]) => {
    const fit = fitForm(table, xTerms);
    return { ...fit, cost: fit.chiSquared / noise ** 2 + 10 * fit.coefficients.length };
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
  const rmsPixels = MAD_TO_SIGMA * median(best.residuals().map(Math.abs));
  return { tilt: surfaceOf(best.coefficients, { ...frame, xTerms: best.xTerms }), rmsPixels, lines };
}
