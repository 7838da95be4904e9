import { evaluatePolynomial, polynomialOf, samplePolynomial, type Polynomial } from '../../../numeric/polynomial.js';
import { mean } from '../../../numeric/statistics.js';
import type { TracedOrder } from './order.js';

/** Where a trace's lower edge, centre and upper edge lie on the slit: 0 is its bottom and 1 its top. */
export type SlitFraction = readonly [lower: number, centre: number, upper: number];

/** The three polynomials of a trace. Here, as in all of a TRACE_WAVE table, pixels count from 1. */
export interface TraceCurves {
  all: Polynomial;
  upper: Polynomial;
  lower: Polynomial;
}

/** A row of a TRACE_WAVE table. */
export interface TraceWave extends TraceCurves {
  order: number;
  traceNumber: number;
  /** Nanometres against x, where known. */
  wavelength?: Polynomial;
  wavelengthError?: readonly [number, number];
  /** The slit's image through the trace at column X is x = A(X) + B(X) y + C(X) y². */
  slitA: Polynomial;
  slitB: Polynomial;
  slitC: Polynomial;
  slitFraction?: SlitFraction;
}

export type TracePolynomial = 'all' | 'upper' | 'lower' | 'wavelength' | 'slitA' | 'slitB' | 'slitC';

function shifted({ coefficients, centre, scale }: Polynomial, by: number): Polynomial {
  return { coefficients: coefficients.with(0, coefficients[0] + by), centre: centre + by, scale };
}

/** A traced order in pixels from 1. */
export function traceCurvesOf({ centre, upper, lower }: TracedOrder): TraceCurves {
  return { all: shifted(centre, 1), upper: shifted(upper, 1), lower: shifted(lower, 1) };
}

/** A row in the engine's pixels from 0, over the columns in which it is on a frame of this size. */
export function tracedOrderOf(trace: TraceWave, width: number, height: number): TracedOrder {
  const [centre, upper, lower] = [trace.all, trace.upper, trace.lower].map((curve) => shifted(curve, -1));
  return {
    index: trace.order,
    trace: trace.traceNumber,
    centre,
    upper,
    lower,
    ...columnsOnFrame(centre, { width, height }),
  };
}

/** The longest run of columns in which a curve is on the frame, all counted from 0. */
export function columnsOnFrame(
  curve: Polynomial,
  { width, height }: { width: number; height: number },
): { start: number; end: number } {
  let best = { start: 0, end: 0 };
  let start = 0;
  samplePolynomial(curve, width).forEach((y, x) => {
    if (!(y >= -0.5 && y <= height - 0.5)) start = x + 1;
    else if (x + 1 - start > best.end - best.start) best = { start, end: x + 1 };
  });
  return best;
}

export function straightSlit(): Pick<TraceWave, 'slitA' | 'slitB' | 'slitC'> {
  return { slitA: polynomialOf([0, 1, 0]), slitB: polynomialOf([0, 0, 0]), slitC: polynomialOf([0, 0, 0]) };
}

/** Each order once, in the table's sequence. */
export function traceOrderValues(traces: readonly TraceWave[]): number[] {
  return [...new Set(traces.map(({ order }) => order))];
}

export function traceNumbers(traces: readonly TraceWave[], order: number): number[] {
  return traces.filter((trace) => trace.order === order).map(({ traceNumber }) => traceNumber);
}

export function traceCount(traces: readonly TraceWave[], order: number): number {
  return traceNumbers(traces, order).length;
}

/** The row, or -1. */
export function traceRowIndex(traces: readonly TraceWave[], order: number, traceNumber: number): number {
  return traces.findIndex((trace) => trace.order === order && trace.traceNumber === traceNumber);
}

export function tracePolynomial(
  traces: readonly TraceWave[],
  column: TracePolynomial,
  order: number,
  traceNumber: number,
): Polynomial {
  const row = traceRowIndex(traces, order, traceNumber);
  if (row < 0) {
    throw new RangeError(
      `There is no trace ${traceNumber} of order ${order}. The orders are: ${traceOrderValues(traces).join(', ') || 'none'}.`,
    );
  }
  const polynomial = traces[row][column];
  if (!polynomial) throw new RangeError(`Trace ${traceNumber} of order ${order} has no ${column}.`);
  return polynomial;
}

/** Nanometres at columns 1 to `size`. */
export function traceWavelengths(
  traces: readonly TraceWave[],
  order: number,
  traceNumber: number,
  size: number,
): Float64Array {
  return samplePolynomial(tracePolynomial(traces, 'wavelength', order, traceNumber), size, 1);
}

/** The centre at columns 1 to `size`. */
export function traceCentres(
  traces: readonly TraceWave[],
  order: number,
  traceNumber: number,
  size: number,
): Float64Array {
  return samplePolynomial(tracePolynomial(traces, 'all', order, traceNumber), size, 1);
}

export function middleBetween(a: Polynomial, b: Polynomial, size: number): Float64Array {
  return samplePolynomial(a, size, 1).map((y, k) => (y + evaluatePolynomial(b, k + 1)) / 2);
}

/** The mean distance over columns 1 to `size`, rounded up. */
export function heightBetween(a: Polynomial, b: Polynomial, size: number): number {
  const distance = Math.abs(mean(samplePolynomial(a, size, 1)) - mean(samplePolynomial(b, size, 1)));
  // A whole number must not gain a pixel from rounding errors.
  return Math.max(0, Math.ceil(distance - 1e-9));
}

export function traceHeight(traces: readonly TraceWave[], order: number, traceNumber: number, size: number): number {
  const [upper, lower] = (['upper', 'lower'] as const).map((edge) => tracePolynomial(traces, edge, order, traceNumber));
  return heightBetween(upper, lower, size);
}

/** The centre's y in the middle of a detector `size` columns wide. */
export function traceYPosition({ all }: TraceCurves, size: number): number {
  return evaluatePolynomial(all, size / 2);
}

/** The order of each pixel between a trace's edges, and -1 elsewhere. */
export function traceImage(
  traces: readonly TraceWave[],
  width: number,
  height: number,
): { width: number; height: number; data: Int32Array } {
  const data = new Int32Array(width * height).fill(-1);
  for (const { order, lower, upper } of traces) {
    for (let x = 1; x <= width; x++) {
      const last = Math.min(height, Math.round(evaluatePolynomial(upper, x)));
      for (let y = Math.max(1, Math.round(evaluatePolynomial(lower, x))); y <= last; y++)
        data[(y - 1) * width + x - 1] = order;
    }
  }
  return { width, height, data };
}

/** All rows of both. A trace of the second whose number is taken in its order gets the next free one. */
export function mergeTraces(first: readonly TraceWave[], second: readonly TraceWave[]): TraceWave[] {
  const merged = [...first];
  for (const trace of second) {
    const taken = traceNumbers(merged, trace.order);
    merged.push(taken.includes(trace.traceNumber) ? { ...trace, traceNumber: Math.max(...taken) + 1 } : trace);
  }
  return merged;
}

/** Keeps the traces whose true order, `zeroPoint + order - 1`, is among those that `settings` lists for the setting. */
export function filterTraces(
  traces: readonly TraceWave[],
  setting: string,
  zeroPoint: number,
  settings: Readonly<Record<string, readonly number[]>>,
): TraceWave[] {
  if (!Object.hasOwn(settings, setting)) {
    throw new RangeError(
      `There is no setting ${setting}. The settings are: ${Object.keys(settings).join(', ') || 'none'}.`,
    );
  }
  return traces.filter(({ order }) => settings[setting].includes(zeroPoint + order - 1));
}
