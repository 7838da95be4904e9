import {
  copyColumns,
  copyKnown,
  defineWork,
  resampleRows,
  straightenColumns,
  withScratch,
  type ColumnRuns,
  type NewRows,
  type ThreadPool,
} from '../../kernels/index.js';
import { createImage, type Image } from '../../numeric/image.js';
import { samplePolynomial } from '../../numeric/polynomial.js';
import { clamp } from '../../numeric/statistics.js';
import type { SlitSolution } from '../wavelength/slit-solution.js';
import { rectifiedHeight, withRows, type PlacedSolution, type WavelengthGrid } from './layout.js';
import { binEdges, columnsAt } from './pixel-map.js';

export interface Planes extends Image {
  variance?: Float32Array;
}

export interface RectifyOptions {
  /** False keeps the level of the values instead of their sum, as a ratio or a map needs. */
  conserveFlux?: boolean;
  /** The value of a bin that reaches off its spectrum or holds a NaN: 0 unless given. */
  fill?: number;
  /** The height of the result, where it is more than these slits need. */
  height?: number;
  /** Is shown each slit as `straightenSlit` gives it. */
  inspect?: (straightened: Planes, solution: PlacedSolution) => void;
  pool?: ThreadPool;
}

export function newRowsOf({ slit, rows }: PlacedSolution, height: number, conserveFlux: boolean): NewRows {
  const [lower, upper] = [slit.lower, slit.upper].map((edge) =>
    samplePolynomial(edge, slit.end - slit.start, slit.start),
  );
  return { lower, upper, length: rows.length, reversed: rows.reversed, height, conserveFlux };
}

/** Sets the detector rows under each column's new ones, and returns the most that any has. */
function coverRows({ lower, upper, length, height }: NewRows, firstRow: Int32Array, high: Int32Array): number {
  let most = 1;
  for (let column = 0; column < lower.length; column++) {
    const margin = (upper[column] - lower[column]) / (length - 1) / 2;
    firstRow[column] = clamp(Math.floor(lower[column] - margin + 0.5), 0, height);
    high[column] = clamp(Math.ceil(upper[column] + margin + 0.5), 0, height) - firstRow[column];
    most = Math.max(most, high[column]);
  }
  return most;
}

/** One slit without its curvature: its rectified rows, by the detector's columns from `slit.start` on. */
export function straightenSlit(planes: Planes, solution: PlacedSolution, conserveFlux = true): Planes {
  const { width, height, data, variance } = planes;
  const rows = newRowsOf(solution, height, conserveFlux);
  const [firstRow, low, high] = [0, 1, 2].map(() => new Int32Array(rows.lower.length));
  const runs: ColumnRuns = { x: solution.slit.start, rows: coverRows(rows, firstRow, high), firstRow, low, high };
  const straighten = (pixels: Float32Array, isVariance: boolean): Image =>
    withScratch(runs.rows * low.length, 1, ([grid]) => {
      copyColumns(runs, pixels, width, grid, 'gather');
      return straightenColumns(grid, runs, rows, { isVariance });
    });
  return { ...straighten(data, false), variance: variance && straighten(variance, true).data };
}

/** Divides the sums in a row of bins by their widths, or their variances by the squares. */
function divideByWidths(bins: Float32Array, edges: Float32Array, isVariance: boolean): void {
  for (let k = 0; k < bins.length; k++) {
    const scale = 1 / Math.abs(edges[k + 1] - edges[k]);
    bins[k] = isVariance ? bins[k] * scale * scale : bins[k] * scale;
  }
}

/** For each rectified row, the column of the straightened slit at each of these wavelengths. */
export function edgesOnSlit(solution: PlacedSolution, wavelengths: Float64Array): Float32Array {
  return columnsAt(solution, wavelengths, solution.slit.start);
}

/** Rebins a straightened slit into its rows of the rectified planes. Bins that are not known keep their values. */
export function placeSlit(
  straightened: Planes,
  { rows: { position, length } }: PlacedSolution,
  edges: Float32Array,
  into: Pick<Planes, 'data' | 'variance'>,
  { conserveFlux = true, pool }: RectifyOptions = {},
): void {
  const count = edges.length / length - 1;
  const bins = resampleRows(straightened, edges, count, { pool });
  const place = (plane: Float32Array, target: Float32Array): void => {
    for (let row = 0; !conserveFlux && row < length; row++) {
      const values = plane.subarray(row * count, (row + 1) * count);
      divideByWidths(values, edges.subarray(row * (count + 1)), plane !== bins.data);
    }
    copyKnown(plane, bins.data, target.subarray(position * count, (position + length) * count));
  };
  place(bins.data, into.data);
  if (into.variance && bins.variance) place(bins.variance, into.variance);
}

/**
 * Resamples the slits onto even steps of wavelength and position, and stacks them. The variance is that of each
 * bin alone: bins that share a detector pixel are correlated.
 */
export function rectify(
  planes: Planes,
  solutions: readonly SlitSolution[],
  grid: WavelengthGrid,
  { conserveFlux = true, fill = 0, height = 0, inspect, pool }: RectifyOptions = {},
): Planes {
  const { count } = grid;
  const placed = withRows(solutions);
  const image = createImage(count, Math.max(height, rectifiedHeight(placed)), fill);
  const variance = planes.variance && createImage(count, image.height, fill).data;
  const wavelengths = binEdges(grid);
  for (const solution of placed) {
    const straightened = straightenSlit(planes, solution, conserveFlux);
    inspect?.(straightened, solution);
    const edges = edgesOnSlit(solution, wavelengths);
    placeSlit(straightened, solution, edges, { data: image.data, variance }, { conserveFlux, pool });
  }
  return variance ? { ...image, variance } : image;
}

/** `rectify` as work for a thread, for users of the library. */
export const RECTIFY = defineWork(
  'rectify',
  (order: { planes: Planes; solutions: PlacedSolution[]; grid: WavelengthGrid; height: number }) =>
    rectify(order.planes, order.solutions, order.grid, { height: order.height }),
);
