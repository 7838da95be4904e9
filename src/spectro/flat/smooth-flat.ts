import { evaluateSpline, medianFilter, type ThreadPool } from '../../kernels/index.js';
import { bridgeGaps, sampleAt } from '../../numeric/interpolate.js';
import { evaluatePolynomial, fitPolynomial } from '../../numeric/polynomial.js';
import { fitSpline, splineGridOver } from '../../numeric/spline.js';
import { mean, median, quantile, robustSigma, runningMedian } from '../../numeric/statistics.js';
import type { Surface } from '../../numeric/surface.js';
import type { Frame, Master } from '../detector/frame.js';
import { Flag } from '../detector/mask.js';
import { cutSlit, type Cutout } from '../slits/cutout.js';
import { scatter, slitGrid } from '../slits/slit-grid.js';
import { slitLength, type Slit } from '../slits/slit.js';
import type { NormalisedFlat } from './normalise-flat.js';
import { LOWEST_RESPONSE } from './response-limits.js';

/** A running median of this radius in pixels, or a polynomial of this degree. */
export type Smoothing = { radius: number } | { degree: number };

export interface SmoothFlatOptions {
  /** Along the dispersion; `knots` asks for a cubic spline. Absent: the lamp's spectrum stays in the result. */
  spectral?: Smoothing | { knots: number };
  /** Along the slit. Absent: the slit's transmission stays in the result. */
  spatial?: Smoothing;
  /** False takes one profile along the slit for all wavelengths. */
  local?: boolean;
  /** Where the lamp is below this share of its peak, it is not fitted and the response is 1. */
  threshold?: number;
  pool?: ThreadPool;
}

/** Pixels at each end of a slit in which the light is still falling off. */
const EDGE = 3;
/** Smoothing over more columns than this gains nothing, and only costs time. */
const WIDEST_RADIUS = 100;

function innerReach(slit: Slit): number {
  const half = slitLength(slit) / 2;
  return half - Math.min(EDGE, half / 3);
}

/** The mean light inside the slit's ends, by the column at which its wavelength crosses the centre. */
function lampSpectrum({ columns, slit, data, mask, s, u }: Cutout): Float64Array {
  const reach = innerReach(slit);
  const totals = new Float64Array(columns + 1);
  const weights = new Float64Array(columns + 1);
  for (let i = 0; i < data.length; i++) {
    const at = u[i] - slit.start;
    if (mask[i] !== 0 || Math.abs(s[i]) > reach || !(at >= 0 && at <= columns - 1)) continue;
    const left = at | 0;
    const share = at - left;
    totals[left] += (1 - share) * data[i];
    weights[left] += 1 - share;
    totals[left + 1] += share * data[i];
    weights[left + 1] += share;
  }
  return bridgeGaps(totals.subarray(0, columns).map((total, k) => total / weights[k]));
}

/** The least-squares polynomial through the finite values, at every `x`; NaN if they are too few. */
function polynomialThrough(x: Float64Array, values: Float64Array, degree: number): Float64Array {
  const known = x.filter((_, k) => Number.isFinite(values[k]));
  if (known.length === 0) return values;
  const polynomial = fitPolynomial(known, values.filter(Number.isFinite), Math.min(degree, known.length - 1));
  return x.map((at) => evaluatePolynomial(polynomial, at));
}

function smoothSpectrum(lamp: Float64Array, least: number, { spectral, pool }: SmoothFlatOptions): Float64Array {
  const lit = lamp.map((value) => (value > least ? value : NaN));
  const columns = lamp.map((_, k) => k);
  if (!spectral) return lit.fill(mean(lit.filter(Number.isFinite)));
  if ('radius' in spectral) return runningMedian(lamp, spectral.radius);
  if ('degree' in spectral) return polynomialThrough(columns, lit, spectral.degree);
  const bright = columns.filter((k) => lamp[k] > least);
  const [first, last] = [bright[0], bright[bright.length - 1]];
  if (!(last > first)) return lit;
  const knots = splineGridOver(
    first,
    last,
    Math.max(2, ((last - first) * (1 + 1e-9)) / Math.max(1, spectral.knots - 1)),
  );
  const points = { u: Float32Array.from(columns), s: new Float32Array(lamp.length) };
  const weight = Float32Array.from(lamp, (value) => (value > least ? 1 : 0));
  const coefficients = fitSpline({ ...points, value: Float32Array.from(lamp), weight }, knots, pool);
  const smooth = new Float32Array(lamp.length);
  evaluateSpline(points, knots, coefficients, smooth, { pool });
  return Float64Array.from(smooth);
}

function smoothAlongSlit(s: Float64Array, values: Float64Array, spatial: Smoothing): Float64Array {
  return 'degree' in spatial
    ? polynomialThrough(s, values, spatial.degree)
    : bridgeGaps(runningMedian(values, spatial.radius));
}

/** The smooth trend of `ratio`, which is NaN where a pixel tells nothing. */
function spatialTrend(cut: Cutout, ratio: Float32Array, spatial: Smoothing, options: SmoothFlatOptions): Float32Array {
  const { rows, columns } = cut;
  const { spectral, local = true, pool } = options;
  const trend = new Float32Array(ratio.length);
  if (!local) {
    const s = Float64Array.from({ length: rows }, (_, row) => row - (rows - 1) / 2);
    const ofRow = (row: number) => Float64Array.from({ length: columns }, (_, column) => ratio[column * rows + row]);
    const measured = s.map((_, row) => median(ofRow(row)));
    const profile = smoothAlongSlit(s, measured, spatial);
    for (let i = 0; i < trend.length; i++) trend[i] = sampleAt(profile, cut.s[i] + (rows - 1) / 2);
    return trend;
  }
  const pieces = !spectral ? 1 : 'knots' in spectral ? spectral.knots : 'degree' in spectral ? spectral.degree + 1 : 1;
  const radius = spectral && 'radius' in spectral ? spectral.radius : Math.ceil(columns / pieces / 2);
  const image = { width: rows, height: columns, data: ratio };
  const steady = radius > 0 ? medianFilter(image, 0, Math.min(radius, WIDEST_RADIUS), { pool }) : ratio;
  const boxed = 'radius' in spatial ? medianFilter({ ...image, data: steady }, spatial.radius, 0, { pool }) : steady;
  for (let from = 0; from < trend.length; from += rows) {
    const values = Float64Array.from(boxed.subarray(from, from + rows));
    const s = Float64Array.from(cut.s.subarray(from, from + rows));
    trend.set('degree' in spatial ? polynomialThrough(s, values, spatial.degree) : bridgeGaps(values), from);
  }
  return trend;
}

function smoothSlit(cut: Cutout, flat: Master, options: SmoothFlatOptions): NormalisedFlat['slits'][number] {
  const { data, mask, s, u, slit } = cut;
  const lamp = lampSpectrum(cut);
  const least = Math.max(0, (options.threshold ?? 0.01) * quantile(lamp, 0.998));
  const spectrum = smoothSpectrum(lamp, least, options);
  // With the lamp's spectrum left in, the trend along the slit must not take it out.
  const divisor = options.spectral ? spectrum : lamp;
  const reach = innerReach(slit);
  const ratio = new Float32Array(data.length);
  for (let i = 0; i < data.length; i++) {
    const level = sampleAt(divisor, u[i] - slit.start);
    ratio[i] = mask[i] === 0 && Math.abs(s[i]) <= reach && level > 0 ? data[i] / level : NaN;
  }
  const trend = options.spatial && spatialTrend(cut, ratio, options.spatial, options);
  const response = new Float32Array(data.length).fill(1);
  const variance = new Float32Array(data.length);
  const flags = new Uint16Array(data.length);
  const sample: number[] = [];
  for (let i = 0; i < data.length; i++) {
    const light = sampleAt(lamp, u[i] - slit.start);
    const model = sampleAt(spectrum, u[i] - slit.start) * (trend ? trend[i] : 1);
    if (mask[i] !== 0 || !(light > least && model > 0)) continue;
    if (data[i] < LOWEST_RESPONSE * light) flags[i] = Flag.lowResponse;
    response[i] = Math.max(0.02, data[i] / model);
    variance[i] = (cut.floor[i] + cut.shot[i] * Math.max(0, data[i])) / (model * model);
    if (i % 17 === 0 && Math.abs(s[i]) <= reach) sample.push(response[i]);
  }
  scatter(cut, response, flat.data, flat.width);
  scatter(cut, variance, flat.variance, flat.width);
  scatter(cut, flags, flat.mask, flat.width);
  return { lamp: Float32Array.from(options.spectral ? spectrum : lamp), responseRms: robustSigma(sample) || 0 };
}

/**
 * Divides each slit of a flat by a smoothed copy of itself, without resampling a pixel. Unlike `normaliseFlat`,
 * it leaves the photon noise of the flat in the response.
 */
export function smoothFlat(
  frame: Frame,
  slits: readonly { slit: Slit; tilt?: Surface }[],
  options: SmoothFlatOptions,
): NormalisedFlat {
  const { width, height } = frame;
  const size = width * height;
  const flat = {
    width,
    height,
    data: new Float32Array(size).fill(1),
    variance: new Float32Array(size),
    mask: new Uint16Array(size),
  };
  return {
    flat,
    slits: slits.map(({ slit, tilt }) => smoothSlit(cutSlit(frame, slitGrid(slit, tilt)), flat, options)),
  };
}
