import { checkInteger, checkLength, checkPositive } from './checks.js';
import { inBands, runJob, type PoolOption } from './job.js';

const BAND_PIXELS = 1 << 15;
const MOST_INTERVALS = 1 << 18;

/**
 * `intervals + 3` uniform cubic B-splines in u, each times the first `spatialTerms` powers of s.
 * A coefficient's index is `spline * spatialTerms + power`. A u outside the grid counts as on its edge.
 */
export interface SplineGrid {
  origin: number;
  spacing: number;
  intervals: number;
  spatialTerms: 1 | 2 | 3;
}

export interface SplinePoints {
  u: Float32Array;
  /** Not read when the grid has one spatial term. */
  s: Float32Array;
}

export interface SplineSamples extends SplinePoints {
  value: Float32Array;
  weight: Float32Array;
}

export interface NormalEquations {
  /** `band[i * 4 * spatialTerms + k]` is `A[i][i + k]`. */
  band: Float64Array;
  rhs: Float64Array;
}

/**
 * The normal equations of a weighted fit. Samples without a positive weight, or with a NaN, are skipped.
 * Any order of samples works; it is quickest when neighbours share an interval.
 */
export function accumulateSpline(samples: SplineSamples, grid: SplineGrid, { pool }: PoolOption = {}): NormalEquations {
  const { u, s, value, weight } = samples;
  const size = checkedSize(samples, grid);
  checkLength('value', value, u.length);
  checkLength('weight', weight, u.length);
  const { origin, spacing, intervals, spatialTerms: terms } = grid;
  const width = 4 * terms;
  const sumsPerInterval = 10 * (2 * terms - 1) + 4 * terms;
  const band = new Float64Array(size * width);
  const rhs = new Float64Array(size);
  const bands = inBands(u.length, BAND_PIXELS, (slot, start, end) => {
    const put = (values: Float32Array) => slot.put(values.subarray(start, end));
    const inputs = [put(u), terms > 1 ? put(s) : 0, put(value), put(weight), end - start];
    const [sums, range, bandPart, rhsPart] = [intervals * sumsPerInterval, 1, band.length, size].map((doubles) =>
      slot.reserve(8 * doubles),
    );
    return {
      args: [
        ...inputs,
        origin,
        spacing,
        intervals,
        terms,
        slot.reserve(8 * (end - start)),
        sums,
        range,
        bandPart,
        rhsPart,
      ],
      collect() {
        const [first, last] = slot.view(Int32Array, range, 2);
        const rows = (last - first + 4) * terms;
        addAt(band, first * terms * width, slot.view(Float64Array, bandPart, rows * width));
        addAt(rhs, first * terms, slot.view(Float64Array, rhsPart, rows));
      },
    };
  });
  runJob({ kernel: 'accumulateSpline', nanoseconds: 3 * terms * u.length, ...bands }, pool);
  return { band, rhs };
}

/** The spline at each point, to float32 precision; NaN where u is. */
export function evaluateSpline(
  points: SplinePoints,
  grid: SplineGrid,
  coefficients: Float64Array,
  into: Float32Array = new Float32Array(points.u.length),
  { pool }: PoolOption = {},
): Float32Array {
  const { u, s } = points;
  checkLength('coefficients', coefficients, checkedSize(points, grid));
  checkLength('into', into, u.length);
  const { origin, spacing, intervals, spatialTerms: terms } = grid;
  const splines = intervals + 3;
  const planes = new Float32Array(coefficients.length);
  for (let power = 0; power < terms; power++)
    takeEvery(coefficients.subarray(power), terms, planes.subarray(power * splines, (power + 1) * splines));
  const bands = inBands(u.length, BAND_PIXELS, (slot, start, end) => {
    const inputs = [slot.put(u.subarray(start, end)), terms > 1 ? slot.put(s.subarray(start, end)) : 0, end - start];
    const out = slot.reserve(4 * (end - start), into);
    return {
      args: [...inputs, origin, spacing, intervals, terms, slot.put(planes), out],
      collect: () => slot.take(out, into.subarray(start, end)),
    };
  });
  runJob({ kernel: 'evaluateSpline', nanoseconds: 1.5 * u.length, ...bands }, pool);
  return into;
}

/** The number of coefficients. */
function checkedSize({ u, s }: SplinePoints, { origin, spacing, intervals, spatialTerms }: SplineGrid): number {
  checkInteger('intervals', intervals, 1, MOST_INTERVALS);
  checkInteger('spatialTerms', spatialTerms, 1, 3);
  checkPositive('spacing', spacing);
  if (!Number.isFinite(origin + spacing + 1 / spacing)) {
    throw new RangeError(`A grid needs a finite origin and spacing, not ${origin} and ${spacing}.`);
  }
  if (spatialTerms > 1) checkLength('s', s, u.length);
  return (intervals + 3) * spatialTerms;
}

function addAt(total: Float64Array, offset: number, part: Float64Array): void {
  for (let i = 0; i < part.length; i++) total[offset + i] += part[i];
}

function takeEvery(values: Float64Array, stride: number, into: Float32Array): void {
  for (let k = 0; k < into.length; k++) into[k] = values[k * stride];
}
