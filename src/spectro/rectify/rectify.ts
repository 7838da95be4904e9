import { resampleRows, type ThreadPool } from '../../kernels/index.js';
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
  pool?: ThreadPool;
}

/** One slit without its curvature: its rectified rows, by the detector's columns from `slit.start` on. */
export function straightenSlit(planes: Planes, { slit, rows }: PlacedSolution, conserveFlux = true): Planes {
  const { width, height, data, variance } = planes;
  const columns = slit.end - slit.start;
  const lower = samplePolynomial(slit.lower, columns, slit.start);
  const pitch = samplePolynomial(slit.upper, columns, slit.start).map((y, k) => (y - lower[k]) / (rows.length - 1));
  const out = new Float32Array(columns * rows.length);
  const outVariance = variance && new Float32Array(out.length);
  for (let row = 0; row < rows.length; row++) {
    const fromLower = (rows.reversed ? rows.length - 1 - row : row) - 0.5;
    for (let column = 0, i = row * columns; column < columns; column++, i++) {
      // In these coordinates pixel y spans y to y + 1.
      const from = lower[column] + fromLower * pitch[column] + 0.5;
      const bottom = from > 0 ? from : 0;
      const top = Math.min(height, from + pitch[column]);
      let total = 0;
      let spread = 0;
      for (let y = bottom | 0; y < top; y++) {
        const share = (y + 1 < top ? y + 1 : top) - (y > bottom ? y : bottom);
        const at = y * width + slit.start + column;
        total += share * data[at];
        if (variance) spread += share * share * variance[at];
      }
      const scale = top > bottom ? (conserveFlux ? 1 : 1 / (top - bottom)) : NaN;
      out[i] = total * scale;
      if (outVariance) outVariance[i] = spread * scale * scale;
    }
  }
  return { width: columns, height: rows.length, data: out, variance: outVariance };
}

/**
 * Resamples the slits onto even steps of wavelength and position, and stacks them. The variance is that of each
 * bin alone: bins that share a detector pixel are correlated.
 */
export function rectify(
  planes: Planes,
  solutions: readonly SlitSolution[],
  grid: WavelengthGrid,
  { conserveFlux = true, fill = 0, height = 0, pool }: RectifyOptions = {},
): Planes {
  const { count } = grid;
  const placed = withRows(solutions);
  const image = createImage(count, Math.max(height, rectifiedHeight(placed)), fill);
  const variance = planes.variance && image.data.slice();
  for (const solution of placed) {
    const { position, length } = solution.rows;
    const edges = columnsAt(solution, binEdges(grid));
    for (let i = 0; i < edges.length; i++) edges[i] -= solution.slit.start;
    const bins = resampleRows(straightenSlit(planes, solution, conserveFlux), edges, count, { pool });
    for (let row = 0; row < length; row++) {
      for (let i = row * count, end = i + count; i < end; i++) {
        const scale = conserveFlux ? 1 : 1 / Math.abs(edges[i + row + 1] - edges[i + row]);
        const value = bins.data[i] * scale;
        if (Number.isNaN(value)) continue;
        image.data[position * count + i] = value;
        if (variance && bins.variance) variance[position * count + i] = bins.variance[i] * scale * scale;
      }
    }
  }
  return variance ? { ...image, variance } : image;
}
