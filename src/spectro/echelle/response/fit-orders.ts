import { interpolate } from '../../../numeric/interpolate.js';
import { argMax, median } from '../../../numeric/statistics.js';
import { fitCurve, type FittedCurve } from '../../flux/fit-curve.js';
import type { WeightedPoints } from '../../flux/knot-spline.js';
import { touchesRegion, type WavelengthRegion } from '../../flux/regions.js';
import { pickPoints } from '../../flux/screen-points.js';

/**
 * Where an order's curve comes from: its `own` clear bins; its neighbours' shape, `scaled` to those bins; its
 * `neighbours` alone; or, for want of anything better, bins that hold `absorbed` light.
 */
export type OrderSource = 'own' | 'scaled' | 'neighbours' | 'absorbed';

export interface OrderPoints extends WeightedPoints {
  order: number;
}

export interface FittedOrder {
  points: OrderPoints;
  source: OrderSource;
  at: FittedCurve['at'];
  /** Much of it lies beyond its own clear bins, where only the neighbours hold it. */
  isLoose?: boolean;
  /** For each point, whether the fit used it. */
  used: Uint8Array;
}

export const LEAST_POINTS = 8;
/** Shares of an order's span: the widest gap that its own spline can bridge, and that it can reach beyond an end. */
const [WIDEST_GAP, WIDEST_END] = [0.2, 0.03];
/** The share of an order's bins that must be clear to scale another order's shape by a parabola. */
const LEAST_TO_SCALE = 0.3;
/** Orders further away than this differ too much to lend their shape. */
const FURTHEST_NEIGHBOUR = 4;

function holdsItsOwn({ x }: WeightedPoints, clear: number[]): boolean {
  if (clear.length < LEAST_POINTS) return false;
  const last = x.length - 1;
  const span = x[last] - x[0];
  const ends = Math.max(x[clear[0]] - x[0], x[last] - x[clear[clear.length - 1]]);
  return ends <= WIDEST_END * span && clear.every((i, k) => k === 0 || x[i] - x[clear[k - 1]] <= WIDEST_GAP * span);
}

function usedBy(points: WeightedPoints, rows: number[], fit: FittedCurve): Uint8Array {
  const used = new Uint8Array(points.x.length);
  rows.forEach((row, k) => (used[row] = fit.kept?.[k] ?? 1));
  return used;
}

function fitAlone(points: OrderPoints, rows: number[], knots: number, source: OrderSource): FittedOrder {
  const fit = fitCurve(pickPoints(points, rows), {
    kind: 'spline',
    knots: Math.min(knots, Math.ceil(rows.length / 4)),
  });
  return { points, source, at: fit.at, used: usedBy(points, rows, fit) };
}

/** The order's number times the wavelength of its blaze peak, where the response is least. */
function gratingConstant({ points: { x, order }, at }: FittedOrder): number {
  return order * x[argMax(x.map((wave) => -at(wave).value))];
}

/** The blaze repeats from order to order at equal steps in wavenumber. Two neighbours are interpolated in their number. */
function borrowedShape(points: OrderPoints, sound: readonly FittedOrder[]) {
  const { order, x } = points;
  const span = x[x.length - 1] - x[0];
  const constant = median(sound.map(gratingConstant));
  const moved = (wave: number, from: number, to: number) => 1 / (1 / wave + (to - from) / constant);
  const covers = ({ points: other }: FittedOrder) => {
    const [low, high] = [other.x[0], other.x[other.x.length - 1]].map((at) => moved(at, other.order, order));
    return Math.abs(other.order - order) <= FURTHEST_NEIGHBOUR && low < x[0] + 0.1 * span && high > x[0] + 0.9 * span;
  };
  const near = sound.filter(covers);
  const lenders = [
    near.findLast((each) => each.points.order < order),
    near.find((each) => each.points.order > order),
  ].filter((each) => each !== undefined);
  if (lenders.length === 0) return undefined;
  const numbers = lenders.map((each) => each.points.order);
  const at = (wave: number) => {
    const fitted = lenders.map((each) => each.at(moved(wave, order, each.points.order)));
    const [value, variance] = (['value', 'variance'] as const).map((key) =>
      interpolate(
        numbers,
        fitted.map((each) => each[key]),
        order,
      ),
    );
    return { value, variance };
  };
  return { at, isBetween: lenders.length === 2 };
}

function fitBorrowing(points: OrderPoints, clear: number[], sound: readonly FittedOrder[]): FittedOrder | undefined {
  const shape = borrowedShape(points, sound);
  if (!shape) return undefined;
  if (clear.length < LEAST_POINTS) {
    const used = new Uint8Array(points.x.length);
    return shape.isBetween ? { points, source: 'neighbours', isLoose: true, at: shape.at, used } : undefined;
  }
  const own = pickPoints(points, clear);
  const reach = (own.x[own.x.length - 1] - own.x[0]) / (points.x[points.x.length - 1] - points.x[0]);
  const degree = clear.length < LEAST_TO_SCALE * points.x.length ? 0 : reach > 0.7 ? 2 : 1;
  const y = own.y.map((value, i) => value - shape.at(own.x[i]).value);
  const scale = fitCurve({ ...own, y }, { kind: 'polynomial', degree });
  const at = (wave: number) => {
    const [a, b] = [shape.at(wave), scale.at(wave)];
    return { value: a.value + b.value, variance: a.variance + b.variance };
  };
  return { points, source: 'scaled', isLoose: degree < 2, at, used: usedBy(points, clear, scale) };
}

/** A smooth curve through the points of each order, given by rising number, that passes over the `ignored` regions. */
export function fitOrders(
  orders: readonly OrderPoints[],
  ignored: readonly WavelengthRegion[],
  knots: number,
): FittedOrder[] {
  const clear = orders.map(({ x }) => [...x.keys()].filter((i) => !touchesRegion(ignored, x[i], x[i])));
  const alone = orders.map((points, k) =>
    holdsItsOwn(points, clear[k]) ? fitAlone(points, clear[k], knots, 'own') : undefined,
  );
  const sound = alone.filter((each) => each !== undefined);
  return orders.map(
    (points, k) =>
      alone[k] ?? fitBorrowing(points, clear[k], sound) ?? fitAlone(points, [...points.x.keys()], knots, 'absorbed'),
  );
}
