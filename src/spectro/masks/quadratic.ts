import { fitLinear } from '../../numeric/least-squares.js';
import { domainOf } from '../../numeric/polynomial.js';

export interface Point {
  x: number;
  y: number;
}

/** A function of the place in the field: the coefficients of 1, y, y², x, xy and x². */
export type Quadratic = number[];

export const QUADRATIC_TERMS = 6;
/** The degree of each term. */
export const TERM_DEGREES = [0, 1, 2, 1, 2, 2];

export function quadraticTerms({ x, y }: Point): number[] {
  return [1, y, y * y, x, x * y, x * x];
}

export function evaluateQuadratic(quadratic: Quadratic, point: Point): number {
  return quadraticTerms(point).reduce((total, term, k) => total + term * quadratic[k], 0);
}

/** A change of coordinates: each becomes `origin + factor * itself`. */
export interface Rescaling {
  origin: Point;
  factor: Point;
}

export function rescale({ x, y }: Point, { origin, factor }: Rescaling): Point {
  return { x: origin.x + factor.x * x, y: origin.y + factor.y * y };
}

/** The quadratic that gives at `p` what this one gives at `rescale(p)`. */
export function composeQuadratic(quadratic: Quadratic, { origin, factor }: Rescaling): Quadratic {
  const [, y, yy, x, xy, xx] = quadratic;
  return [
    evaluateQuadratic(quadratic, origin),
    (y + 2 * yy * origin.y + xy * origin.x) * factor.y,
    yy * factor.y ** 2,
    (x + 2 * xx * origin.x + xy * origin.y) * factor.x,
    xy * factor.x * factor.y,
    xx * factor.x ** 2,
  ];
}

/** Brings points within -1 to 1, by one factor for both axes, so that a row of slits stays a row. */
export function unitField(points: readonly Point[]): Rescaling {
  const [x, y] = [domainOf(points.map((point) => point.x)), domainOf(points.map((point) => point.y))];
  const factor = 1 / Math.max(x.scale, y.scale);
  return { origin: { x: -x.centre * factor, y: -y.centre * factor }, factor: { x: factor, y: factor } };
}

/** A least-squares quadratic. Terms that the points leave open, the curved ones first, are drawn to zero. */
export function fitQuadratic(points: readonly Point[], values: readonly number[]): Quadratic {
  const field = unitField(points);
  const rows = points.map((point) => quadraticTerms(rescale(point, field)));
  const restraints = TERM_DEGREES.map((degree, k) =>
    TERM_DEGREES.map((_, j) => (j === k ? [0, 1e-4, 1e-2][degree] : 0)),
  );
  const design = [...rows, ...restraints];
  const { coefficients } = fitLinear((k, row) => row.set(design[k]), QUADRATIC_TERMS, [
    ...values,
    ...restraints.map(() => 0),
  ]);
  return composeQuadratic([...coefficients], field);
}
