import { fitSpline, splineBasisAt, splineGridOver } from '../../numeric/spline.js';

/** A weighted least-squares spline through evenly spaced values, with knots `spacing` apart. */
export function smoothColumns(values: Float64Array, weights: Float64Array, spacing: number): Float64Array {
  const grid = splineGridOver(0, values.length - 1, spacing);
  const usable = (i: number): boolean => Number.isFinite(values[i]) && weights[i] > 0 && weights[i] < Infinity;
  const each = (pick: (i: number) => number): Float32Array => new Float32Array(values.length).map((_, i) => pick(i));
  const terms = fitSpline(
    {
      u: each((i) => i),
      s: new Float32Array(values.length),
      value: each((i) => (usable(i) ? values[i] : 0)),
      weight: each((i) => (usable(i) ? weights[i] : 0)),
    },
    grid,
  );
  const basis = new Float64Array(4);
  return values.map((_, i) => {
    const first = splineBasisAt(grid, i, basis);
    return basis.reduce((total, part, k) => total + part * terms[first + k], 0);
  });
}
