import { copyColumns, floatsForWork, layGrid, type ColumnRuns, type ThreadPool } from '../../kernels/index.js';
import { polynomialOf, samplePolynomial, type Polynomial } from '../../numeric/polynomial.js';
import { FLAT_SURFACE, type Surface } from '../../numeric/surface.js';
import { slitLength, type Slit } from './slit.js';

/**
 * The detector pixels of one slit, straightened by whole-pixel shifts so that none is resampled.
 * Arrays on the grid run along the slit first: pixel (column, row) is at `column * rows + row`.
 */
export interface SlitGrid {
  slit: Slit;
  columns: number;
  rows: number;
  /** For each column, the detector y of its row 0. Its detector x is `slit.start + column`. */
  firstRow: Int32Array;
  /** For each column, the slit coordinate of its row 0 and the step to the next. */
  sOrigin: Float64Array;
  sStep: Float64Array;
  /** Each pixel's distance from the centre of the slit, in pixels at mid-spectrum. */
  s: Float32Array;
  /** The detector x at which each pixel's wavelength crosses the centre of the slit. */
  u: Float32Array;
}

/** A grid without its pixels' coordinates. */
type GridPlaces = Omit<SlitGrid, 's' | 'u'>;

type Pixels = Float32Array | Uint16Array;

/** Sets where each column starts and how its rows are spaced, from the edges' places in it. */
function placeColumns(grid: SlitGrid, lower: Float64Array, upper: Float64Array, length: number): void {
  const { rows, firstRow, sOrigin, sStep } = grid;
  for (let column = 0; column < lower.length; column++) {
    const centre = (lower[column] + upper[column]) / 2;
    sStep[column] = length / Math.max(upper[column] - lower[column], length / 2);
    firstRow[column] = Math.round(centre - (rows - 1) / 2);
    sOrigin[column] = (firstRow[column] - centre) * sStep[column];
  }
}

function interleave(values: Float64Array, scale: number, into: Float64Array, stride: number): void {
  for (let k = 0; k < values.length; k++) into[k * stride] = values[k] / scale;
}

/** `tilt` gives x minus u against x and the slit coordinate. With a pool, its threads can have the grid and its cut-outs uncopied. */
export function slitGrid(slit: Slit, tilt: Surface = FLAT_SURFACE, pool?: ThreadPool): SlitGrid {
  const columns = slit.end - slit.start;
  const length = slitLength(slit);
  const sample = (polynomial: Polynomial): Float64Array => samplePolynomial(polynomial, columns, slit.start);
  const [lower, upper] = [sample(slit.lower), sample(slit.upper)];
  const longest = upper.reduce((most, y, column) => Math.max(most, y - lower[column]), -Infinity);
  const rows = Math.ceil(Math.min(1.5 * length, longest)) + 1;
  const grid = {
    slit,
    columns,
    rows,
    firstRow: new Int32Array(columns),
    sOrigin: new Float64Array(columns),
    sStep: new Float64Array(columns),
    s: floatsForWork(columns * rows, pool),
    u: floatsForWork(columns * rows, pool),
  };
  placeColumns(grid, lower, upper, length);
  const stride = tilt.terms.length + 1;
  const tilts = new Float64Array(columns * stride);
  interleave(sample(polynomialOf([0, 1])), 1, tilts, stride);
  tilt.terms.forEach((term, k) => interleave(sample(term), tilt.yScale ** k, tilts.subarray(k + 1), stride));
  layGrid(grid, tilts);
  return grid;
}

/** The fractional row of a column at a slit coordinate. */
export function rowAt(grid: SlitGrid, column: number, s: number): number {
  return (s - grid.sOrigin[column]) / grid.sStep[column];
}

/** The rows of each column that lie on the detector and within `reach` of the centre. */
function runsOf(
  { columns, rows, firstRow, sOrigin, sStep }: GridPlaces,
  x: number,
  height: number,
  reach: number,
): ColumnRuns {
  const runs = { x, rows, firstRow, low: new Int32Array(columns), high: new Int32Array(columns) };
  for (let column = 0; column < columns; column++) {
    const origin = sOrigin[column];
    const step = sStep[column];
    runs.low[column] = Math.max(0, -firstRow[column], Math.ceil((-reach - origin) / step));
    runs.high[column] = Math.min(rows, height - firstRow[column], Math.floor((reach - origin) / step) + 1);
  }
  return runs;
}

/** The rows of each column that lie on the detector and between the edges of the slit. */
export function litRuns(grid: GridPlaces, height: number): ColumnRuns {
  return runsOf(grid, grid.slit.start, height, slitLength(grid.slit) / 2);
}

/** `gather` for many images of one size. */
export function gatherer(grid: SlitGrid, width: number, height: number) {
  const runs = runsOf(grid, grid.slit.start, height, Infinity);
  return <T extends Pixels>(detector: T, target: T): T => {
    copyColumns(runs, detector, width, target, 'gather');
    return target;
  };
}

/** Copies detector pixels onto the grid. Grid pixels off the detector keep what `target` holds. */
export function gather<T extends Pixels>(grid: SlitGrid, detector: T, width: number, target: T): T {
  return gatherer(grid, width, detector.length / width)(detector, target);
}

/** Copies the grid's pixels that lie between the edges of the slit back to the detector. */
export function scatter<T extends Pixels>(grid: GridPlaces, values: T, detector: T, width: number): void {
  copyColumns(litRuns(grid, detector.length / width), detector, width, values, 'scatter');
}

/** As `scatter`, to a detector whose axes are swapped, so that a column is one run. `width` is that of its rows. */
export function scatterTransposed<T extends Pixels>(grid: GridPlaces, values: T, detector: T, width: number): void {
  const { slit, rows, firstRow } = grid;
  const { low, high } = runsOf(grid, slit.start, width, slitLength(slit) / 2);
  for (let column = 0; column < low.length; column++) {
    if (high[column] <= low[column]) continue;
    const run = values.subarray(column * rows + low[column], column * rows + high[column]);
    detector.set(run, (slit.start + column) * width + firstRow[column] + low[column]);
  }
}
