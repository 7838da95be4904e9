import { addPolynomials, evaluatePolynomial, fitPolynomial, type Polynomial } from '../../../numeric/polynomial.js';
import { mean } from '../../../numeric/statistics.js';
import { traceOrderValues, type SlitFraction, type TraceWave } from './trace-wave.js';

/** The open slit, or the pair of its quarters, counted from the top, that the decker leaves open. */
export type Decker = 'none' | '1_3' | '2_4';
export type DeckerSide = 'up' | 'down';

const STANDARD_FRACTIONS: readonly { decker: Decker; side?: DeckerSide; fraction: SlitFraction }[] = [
  { decker: 'none', fraction: [0, 0.5, 1] },
  { decker: '1_3', side: 'up', fraction: [0.75, 0.875, 1] },
  { decker: '1_3', side: 'down', fraction: [0.25, 0.375, 0.5] },
  { decker: '2_4', side: 'up', fraction: [0.5, 0.625, 0.75] },
  { decker: '2_4', side: 'down', fraction: [0, 0.125, 0.25] },
];

export function deckerSlitFraction(decker: Decker, side?: DeckerSide): SlitFraction {
  const found = STANDARD_FRACTIONS.find((each) => each.decker === decker && (decker === 'none' || each.side === side));
  if (!found)
    throw new RangeError(
      `The decker is none, or 1_3 or 2_4 with the side up or down; not ${decker} ${side ?? 'alone'}.`,
    );
  return [...found.fraction];
}

/** The decker position that gives this fraction, if any does. */
export function deckerOfSlitFraction(fraction: SlitFraction): { decker: Decker; side?: DeckerSide } | undefined {
  const found = STANDARD_FRACTIONS.find((each) => [0, 2].every((k) => Math.abs(each.fraction[k] - fraction[k]) < 1e-3));
  return found && { decker: found.decker, side: found.side };
}

const isSlitFraction = (fraction: SlitFraction | undefined): fraction is SlitFraction =>
  fraction !== undefined &&
  0 <= fraction[0] &&
  fraction[0] < fraction[1] &&
  fraction[1] < fraction[2] &&
  fraction[2] <= 1;

/** The curve at a fraction: a straight line along the slit through every edge and centre that is known. */
function curveAt(known: readonly { fraction: number; curve: Polynomial }[], fraction: number): Polynomial {
  const centre = mean(known.map((each) => each.fraction));
  const spread = known.reduce((total, each) => total + (each.fraction - centre) ** 2, 0);
  return known.reduce<Polynomial>(
    (total, each) =>
      addPolynomials(total, each.curve, 1 / known.length + ((fraction - centre) * (each.fraction - centre)) / spread),
    { ...known[0].curve, coefficients: [0] },
  );
}

/** Carries the wavelengths and the slit's shape along the slit's image to another centre line. */
function carriedTo(trace: TraceWave, all: Polynomial, size: number): Partial<TraceWave> {
  const columns = Array.from({ length: 33 }, (_, k) => 1 + (k / 32) * (size - 1));
  const moved = columns.map((column) => {
    const [b, c, from] = [trace.slitB, trace.slitC, trace.all].map((curve) => evaluatePolynomial(curve, column));
    let x = column;
    for (let step = 0; step < 6; step++) {
      const y = evaluatePolynomial(all, x);
      x = column + b * (y - from) + c * (y * y - from * from);
    }
    return x;
  });
  if (moved.every((x, k) => x === columns[k])) return {};
  const carry = (curve: Polynomial): Polynomial =>
    fitPolynomial(
      moved,
      columns.map((column) => evaluatePolynomial(curve, column)),
      Math.max(2, curve.coefficients.length - 1),
    );
  const { wavelength, slitA, slitB, slitC } = trace;
  return { wavelength: wavelength && carry(wavelength), slitA: carry(slitA), slitB: carry(slitB), slitC: carry(slitC) };
}

/** One trace for each order at a new fraction, from all of the order's traces that state theirs. `size` is the detector's width. */
export function tracesAtSlitFraction(traces: readonly TraceWave[], fraction: SlitFraction, size: number): TraceWave[] {
  if (!isSlitFraction(fraction))
    throw new RangeError(`A slit fraction is three rising numbers from 0 to 1, not ${String(fraction)}.`);
  return traceOrderValues(traces).flatMap((order) => {
    const own = traces.flatMap(({ slitFraction, ...trace }) =>
      trace.order === order && isSlitFraction(slitFraction) ? [{ ...trace, slitFraction }] : [],
    );
    if (own.length === 0) return [];
    const known = own.flatMap(({ lower, all, upper, slitFraction }) =>
      [lower, all, upper].map((curve, k) => ({ curve, fraction: slitFraction[k] })),
    );
    const [lower, all, upper] = fraction.map((at) => curveAt(known, at));
    const distance = ({ wavelength, slitFraction }: (typeof own)[number]): number =>
      Math.abs(slitFraction[1] - fraction[1]) + (wavelength ? 0 : 1);
    const nearest = own.reduce((a, b) => (distance(b) < distance(a) ? b : a));
    const { traceNumber } = own[0];
    return [{ ...nearest, ...carriedTo(nearest, all, size), traceNumber, lower, all, upper, slitFraction: fraction }];
  });
}

/** Parts each trace of the open slit, in one order or all, into `count` equal ones. Gives only the new traces, numbered from the bottom. */
export function splitTraces(traces: readonly TraceWave[], count: number, size: number, order?: number): TraceWave[] {
  if (!(Number.isInteger(count) && count >= 1 && count <= 1000)) {
    throw new RangeError(`A trace splits into 1 to 1000 parts, not ${count}.`);
  }
  const parts: TraceWave[] = [];
  for (const trace of traces) {
    const open = trace.slitFraction && deckerOfSlitFraction(trace.slitFraction)?.decker === 'none';
    if (!open || (order !== undefined && trace.order !== order)) continue;
    const before = parts.filter((part) => part.order === trace.order).length;
    for (let k = 0; k < count; k++) {
      const moved = tracesAtSlitFraction([trace], [k / count, (k + 0.5) / count, (k + 1) / count], size);
      parts.push(...moved.map((part) => ({ ...part, traceNumber: before + k + 1 })));
    }
  }
  return parts;
}
