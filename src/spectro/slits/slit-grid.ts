import { FLAT_SURFACE, surfaceAt, type Surface } from '../../numeric/surface.js';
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
const STRIP = 16;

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
  for (let column = 0; column < columns; column++) {
    const x = slit.start + column;
    const centre = slitCentreAt(slit, x);
    firstRow[column] = Math.round(centre - (rows - 1) / 2);
    sOrigin[column] = (firstRow[column] - centre) * sStep[column];
    const { coefficients } = surfaceAt(tilt, x);
    for (let row = 0, i = column * rows; row < rows; row++, i++) {
      const along = sOrigin[column] + row * sStep[column];
      const scaled = along / tilt.yScale;
      let shift = 0;
      for (let k = coefficients.length - 1; k >= 0; k--) shift = shift * scaled + coefficients[k];
      s[i] = along;
      u[i] = x - shift;
    }
  }
  return { slit, columns, rows, firstRow, sOrigin, sStep, s, u };
}

/** The fractional row of a column at a slit coordinate. */
export function rowAt(grid: SlitGrid, column: number, s: number): number {
  return (s - grid.sOrigin[column]) / grid.sStep[column];
}

/** Copies detector pixels onto the grid. Grid pixels off the detector keep what `target` holds. */
export function gather<T extends Pixels>(grid: SlitGrid, detector: T, width: number, target: T): T {
  const { columns, rows, firstRow, slit } = grid;
  const height = detector.length / width;
  for (let left = 0; left < columns; left += STRIP) {
    const right = Math.min(columns, left + STRIP);
    for (let row = 0; row < rows; row++) {
      for (let column = left; column < right; column++) {
        const y = firstRow[column] + row;
        if (y >= 0 && y < height) target[column * rows + row] = detector[y * width + slit.start + column];
      }
    }
  }
  return target;
}

/** Copies the grid's pixels that lie between the edges of the slit back to the detector. */
export function scatter<T extends Pixels>(grid: SlitGrid, values: T, detector: T, width: number): void {
  const { columns, rows, firstRow, slit, s } = grid;
  const height = detector.length / width;
  const half = slitLength(slit) / 2;
  for (let left = 0; left < columns; left += STRIP) {
    const right = Math.min(columns, left + STRIP);
    for (let row = 0; row < rows; row++) {
      for (let column = left; column < right; column++) {
        const y = firstRow[column] + row;
        const i = column * rows + row;
        if (y >= 0 && y < height && Math.abs(s[i]) <= half) detector[y * width + slit.start + column] = values[i];
      }
    }
  }
}
