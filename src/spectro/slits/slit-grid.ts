import { evaluatePolynomial } from '../../numeric/polynomial.js';
import { FLAT_SURFACE, type Surface } from '../../numeric/surface.js';
import { slitCentreAt, slitLength, slitLengthAt, type Slit } from './slit.js';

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

type Pixels = Float32Array | Uint16Array;

/** Columns per pass, so that the transposing copies stay within the cache. */
const STRIP = 96;

function layColumn(
  s: Float32Array,
  u: Float32Array,
  first: number,
  rows: number,
  x: number,
  origin: number,
  step: number,
  powers: Float64Array,
): void {
  for (let row = 0; row < rows; row++) {
    const along = origin + row * step;
    let shift = 0;
    for (let k = powers.length - 1; k >= 0; k--) shift = shift * along + powers[k];
    s[first + row] = along;
    u[first + row] = x - shift;
  }
}

/** `tilt` gives x minus u against x and the slit coordinate. */
export function slitGrid(slit: Slit, tilt: Surface = FLAT_SURFACE): SlitGrid {
  const columns = slit.end - slit.start;
  const length = slitLength(slit);
  const lengths = Float64Array.from({ length: columns }, (_, column) => slitLengthAt(slit, slit.start + column));
  const rows =
    Math.ceil(
      Math.min(
        1.5 * length,
        lengths.reduce((a, b) => Math.max(a, b)),
      ),
    ) + 1;
  const firstRow = new Int32Array(columns);
  const sOrigin = new Float64Array(columns);
  const sStep = lengths.map((here) => length / Math.max(here, length / 2));
  const s = new Float32Array(columns * rows);
  const u = new Float32Array(columns * rows);
  const powers = new Float64Array(tilt.terms.length);
  for (let column = 0; column < columns; column++) {
    const x = slit.start + column;
    const centre = slitCentreAt(slit, x);
    firstRow[column] = Math.round(centre - (rows - 1) / 2);
    sOrigin[column] = (firstRow[column] - centre) * sStep[column];
    for (let k = 0; k < powers.length; k++) powers[k] = evaluatePolynomial(tilt.terms[k], x) / tilt.yScale ** k;
    layColumn(s, u, column * rows, rows, x, sOrigin[column], sStep[column], powers);
  }
  return { slit, columns, rows, firstRow, sOrigin, sStep, s, u };
}

/** The fractional row of a column at a slit coordinate. */
export function rowAt(grid: SlitGrid, column: number, s: number): number {
  return (s - grid.sOrigin[column]) / grid.sStep[column];
}

/** For each column, the detector index of its row 0, and the rows from `low` to `high - 1` that are copied. */
interface Runs {
  base: Int32Array;
  low: Int32Array;
  high: Int32Array;
}

function runsOf(grid: SlitGrid, width: number, height: number, reach: number): Runs {
  const { columns, rows, firstRow, slit } = grid;
  const runs = { base: new Int32Array(columns), low: new Int32Array(columns), high: new Int32Array(columns) };
  for (let column = 0; column < columns; column++) {
    runs.base[column] = firstRow[column] * width + slit.start + column;
    runs.low[column] = Math.max(0, -firstRow[column], Math.ceil(rowAt(grid, column, -reach)));
    runs.high[column] = Math.min(rows, height - firstRow[column], Math.floor(rowAt(grid, column, reach)) + 1);
  }
  return runs;
}

function copyStrip(
  runs: Runs,
  left: number,
  rows: number,
  width: number,
  onGrid: Pixels,
  detector: Pixels,
  toGrid: boolean,
): void {
  const { base, low, high } = runs;
  const right = Math.min(base.length, left + STRIP);
  for (let row = 0; row < rows; row++) {
    const offset = row * width;
    for (let column = left, i = left * rows + row; column < right; column++, i += rows) {
      if (row < low[column] || row >= high[column]) continue;
      if (toGrid) onGrid[i] = detector[base[column] + offset];
      else detector[base[column] + offset] = onGrid[i];
    }
  }
}

/** Copies detector pixels onto the grid. Grid pixels off the detector keep what `target` holds. */
export function gather<T extends Pixels>(grid: SlitGrid, detector: T, width: number, target: T): T {
  const runs = runsOf(grid, width, detector.length / width, Infinity);
  for (let left = 0; left < grid.columns; left += STRIP)
    copyStrip(runs, left, grid.rows, width, target, detector, true);
  return target;
}

/** Copies the grid's pixels that lie between the edges of the slit back to the detector. */
export function scatter<T extends Pixels>(grid: SlitGrid, values: T, detector: T, width: number): void {
  const runs = runsOf(grid, width, detector.length / width, slitLength(grid.slit) / 2);
  for (let left = 0; left < grid.columns; left += STRIP)
    copyStrip(runs, left, grid.rows, width, values, detector, false);
}
