import { defineWork, resampleRows, type ThreadPool } from '../../kernels/index.js';
import { createImage, type Image } from '../../numeric/image.js';
import { samplePolynomial } from '../../numeric/polynomial.js';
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

/** Where a slit's rectified rows lie in each column from `start` on: row k is centred on `lower + k * pitch`. */
interface RowPlaces {
  start: number;
  lower: Float64Array;
  pitch: Float64Array;
}

/** Sums the pixels under one row, weighted by their shares in it, or for a variance by the squares of those. */
function straightenRow(
  pixels: Float32Array,
  width: number,
  places: RowPlaces,
  row: number,
  isVariance: boolean,
  conserveFlux: boolean,
  out: Float32Array,
): void {
  const { start, lower, pitch } = places;
  const height = (pixels.length / width) | 0;
  for (let column = 0; column < out.length; column++) {
    // In these coordinates pixel y spans y to y + 1.
    const from = lower[column] + (row - 0.5) * pitch[column] + 0.5;
    const to = from + pitch[column];
    const bottom = from > 0 ? from : 0;
    const top = to < height ? to : height;
    let total = 0;
    for (let y = bottom | 0, at = y * width + start + column; y < top; y++, at += width) {
      const share = (y + 1 < top ? y + 1 : top) - (y > bottom ? y : bottom);
      total += (isVariance ? share * share : share) * pixels[at];
    }
    const scale = top > bottom ? (conserveFlux ? 1 : 1 / (top - bottom)) : NaN;
    out[column] = isVariance ? total * scale * scale : total * scale;
  }
}

/** One slit without its curvature: its rectified rows, by the detector's columns from `slit.start` on. */
export function straightenSlit(planes: Planes, { slit, rows }: PlacedSolution, conserveFlux = true): Planes {
  const { width, data, variance } = planes;
  const columns = slit.end - slit.start;
  const lower = samplePolynomial(slit.lower, columns, slit.start);
  const pitch = samplePolynomial(slit.upper, columns, slit.start).map((y, k) => (y - lower[k]) / (rows.length - 1));
  const places = { start: slit.start, lower, pitch };
  const straighten = (pixels: Float32Array, isVariance: boolean): Float32Array => {
    const out = new Float32Array(columns * rows.length);
    for (let row = 0; row < rows.length; row++) {
      const into = out.subarray(row * columns, (row + 1) * columns);
      straightenRow(pixels, width, places, rows.reversed ? rows.length - 1 - row : row, isVariance, conserveFlux, into);
    }
    return out;
  };
  return {
    width: columns,
    height: rows.length,
    data: straighten(data, false),
    variance: variance && straighten(variance, true),
  };
}

function shiftAll(values: Float32Array, shift: number): void {
  for (let i = 0; i < values.length; i++) values[i] += shift;
}

/** Divides the sums in a row of bins by their widths, or their variances by the squares. */
function divideByWidths(bins: Float32Array, edges: Float32Array, isVariance: boolean): void {
  for (let k = 0; k < bins.length; k++) {
    const scale = 1 / Math.abs(edges[k + 1] - edges[k]);
    bins[k] = isVariance ? bins[k] * scale * scale : bins[k] * scale;
  }
}

/** Copies `values` but where `data` is NaN. */
function copyKnown(values: Float32Array, data: Float32Array, into: Float32Array): void {
  for (let k = 0; k < values.length; k++) if (!Number.isNaN(data[k])) into[k] = values[k];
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
    const { position, length } = solution.rows;
    const edges = columnsAt(solution, wavelengths);
    shiftAll(edges, -solution.slit.start);
    const straightened = straightenSlit(planes, solution, conserveFlux);
    inspect?.(straightened, solution);
    const bins = resampleRows(straightened, edges, count, { pool });
    const place = (plane: Float32Array, into: Float32Array): void => {
      for (let row = 0; row < length; row++) {
        const values = plane.subarray(row * count, (row + 1) * count);
        if (!conserveFlux) divideByWidths(values, edges.subarray(row * (count + 1)), plane !== bins.data);
        copyKnown(values, bins.data.subarray(row * count), into.subarray((position + row) * count));
      }
    };
    place(bins.data, image.data);
    if (variance && bins.variance) place(bins.variance, variance);
  }
  return variance ? { ...image, variance } : image;
}

export const RECTIFY = defineWork(
  'rectify',
  (order: { planes: Planes; solutions: PlacedSolution[]; grid: WavelengthGrid; height: number }) =>
    rectify(order.planes, order.solutions, order.grid, { height: order.height }),
);
