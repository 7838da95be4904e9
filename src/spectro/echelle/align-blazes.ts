import { evaluatePolynomial, fitPolynomialBestDegree } from '../../numeric/polynomial.js';
import { argMax, clamp, median } from '../../numeric/statistics.js';
import { type BlazedOrder, measureOverlaps } from './merge-orders.js';

const FEWEST_OVERLAPS = 8;
/** Overlaps for each term of the fit, so that it cannot follow a single order. */
const OVERLAPS_PER_TERM = 5;
/** What is added to an overlap's error for the flat's own flaws. */
const LEAST_ERROR = 0.003;

/**
 * A source that fills the grating otherwise than the lamp has its blaze a little shifted, which tilts every order alike.
 * Fits that tilt to the overlaps as a smooth function of wavelength, and gives the orders with their blazes tilted by it.
 * `tilt` is the largest, from one end of an order's free range to the other.
 */
export function alignBlazes<Order extends BlazedOrder>(
  orders: readonly Order[],
  numberOf: (order: Order) => number,
): { orders: readonly Order[]; tilt: number } {
  const overlaps = measureOverlaps(orders).filter(({ ratio }) => ratio > 0);
  if (overlaps.length < FEWEST_OVERLAPS) return { orders, tilt: 0 };
  const places = overlaps.map(({ wave }) => wave);
  const { polynomial } = fitPolynomialBestDegree(
    places,
    overlaps.map(({ ratio }) => Math.log(ratio)),
    {
      maxDegree: Math.min(3, Math.floor(overlaps.length / OVERLAPS_PER_TERM) - 1),
      weights: overlaps.map(({ error }) => 1 / (error ** 2 + LEAST_ERROR ** 2)),
      minScatter: 1,
    },
  );
  const constant = median(orders.map((order) => numberOf(order) * order.spectrum.wave[argMax(order.blaze)]));
  const tilts = orders.map((order) =>
    evaluatePolynomial(polynomial, clamp(constant / numberOf(order), Math.min(...places), Math.max(...places))),
  );
  const tilted = orders.map((order, k) => {
    const [number, { wave }] = [numberOf(order), order.spectrum];
    return {
      ...order,
      blaze: order.blaze.map((level, i) => level * Math.exp(tilts[k] * (number - constant / wave[i]))),
    };
  });
  return { orders: tilted, tilt: Math.max(...tilts.map(Math.abs)) };
}
