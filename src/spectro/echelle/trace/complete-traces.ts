import { polynomialOf } from '../../../numeric/polynomial.js';
import type { TracedOrder } from './order.js';
import { deckerSlitFraction, type Decker } from './slit-fraction.js';
import { straightSlit, traceCurvesOf, traceYPosition, type SlitFraction, type TraceWave } from './trace-wave.js';

/** An order as a header announces it: its y at mid-detector, and the nanometres in the first and last column. */
export interface ExpectedOrder {
  order: number;
  y: number;
  wavelengths?: [number, number];
}

export interface TraceSetup {
  /** The detector's columns. */
  size: number;
  decker?: Decker;
  expected?: readonly ExpectedOrder[];
}

function fractionOf(rank: number, count: number, decker: Decker): SlitFraction | undefined {
  // Without a decker, each of an order's fibres is a whole slit of its own.
  if (decker === 'none') return deckerSlitFraction(decker);
  return count === 2 ? deckerSlitFraction(decker, rank === 0 ? 'down' : 'up') : undefined;
}

/** Makes TRACE_WAVE rows of traced orders, with a straight slit, and the numbers and wavelengths that the setup expects. */
export function completeTraces(
  orders: readonly TracedOrder[],
  { size, decker = 'none', expected = [] }: TraceSetup,
): TraceWave[] {
  const placed = orders.map((order) => {
    const curves = traceCurvesOf(order);
    const y = traceYPosition(curves, size);
    const match = expected.toSorted((a, b) => Math.abs(a.y - y) - Math.abs(b.y - y)).at(0);
    return { curves, y, match, order: match?.order ?? order.index, trace: match ? undefined : order.trace };
  });
  return placed.map(({ curves, y, match, order, trace }) => {
    const siblings = placed.filter((other) => other.order === order);
    const rank = trace === undefined ? siblings.filter((other) => other.y < y).length : trace - 1;
    const range = match?.wavelengths;
    return {
      ...curves,
      order,
      traceNumber: rank + 1,
      wavelength: range && polynomialOf([range[0], range[1] - range[0]], 1, size - 1),
      ...straightSlit(),
      slitFraction: fractionOf(rank, siblings.length, decker),
    };
  });
}
