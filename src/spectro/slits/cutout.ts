import { bufferLike, flattenPixels, withScratch } from '../../kernels/index.js';
import type { Surface } from '../../numeric/surface.js';
import type { Frame, Master } from '../detector/frame.js';
import { Flag } from '../detector/mask.js';
import { gatherer, slitGrid, type SlitGrid } from './slit-grid.js';
import { slitLength } from './slit.js';

/** One slit's pixels. At a true signal `m` a pixel's variance is `floor + shot * m`. */
export interface Cutout extends SlitGrid {
  data: Float32Array;
  floor: Float32Array;
  shot: Float32Array;
  /** The relative variance of the pixel's response. It enters errors, but not weights. */
  responseVariance: Float32Array;
  mask: Uint16Array;
}

export interface CutoutOptions {
  /** The normalised flat to divide by. */
  flat?: Master;
  /** Pixels this near to an edge are flagged as outside. */
  margin?: number;
}

/** The pixel-to-pixel response of a typical CCD, which stays in the data when there is no flat. */
const UNCORRECTED_RESPONSE_RMS = 0.007;

/** Spelt out, since objects made by spreading differ in their hidden class and throw the hot loops out of compiled code. */
function cutoutOf(
  grid: SlitGrid,
  data: Float32Array,
  floor: Float32Array,
  shot: Float32Array,
  responseVariance: Float32Array,
  mask: Uint16Array,
): Cutout {
  const { slit, columns, rows, firstRow, sOrigin, sStep, s, u } = grid;
  return { slit, columns, rows, firstRow, sOrigin, sStep, s, u, data, floor, shot, responseVariance, mask };
}

/** A cut-out that came from another thread, with the hidden class of those made here. */
export function rebuiltCutout(cut: Cutout): Cutout {
  return cutoutOf(cut, cut.data, cut.floor, cut.shot, cut.responseVariance, cut.mask);
}

export function cutSlit(frame: Frame, grid: SlitGrid, { flat, margin = 0 }: CutoutOptions = {}): Cutout {
  const size = grid.s.length;
  const take = gatherer(grid, frame.width, frame.data.length / frame.width);
  const floats = (): Float32Array => new Float32Array(bufferLike(grid.s));
  const cut = cutoutOf(
    grid,
    take(frame.data, floats()),
    take(frame.floor, floats()),
    floats(),
    flat ? take(flat.variance, floats()) : floats().fill(UNCORRECTED_RESPONSE_RMS ** 2),
    take(frame.mask, new Uint16Array(bufferLike(grid.s, 2 * size)).fill(Flag.outsideSlit)),
  );
  const reach = slitLength(grid.slit) / 2 - margin;
  withScratch(size, 2, ([response, flags]) => {
    const onGrid = flat && {
      data: take(flat.data, response.fill(0)),
      mask: take(flat.mask, new Uint16Array(flags.buffer, 0, size).fill(0)),
    };
    flattenPixels(cut, { gain: frame.gain, flat: onGrid, reach, flags: Flag });
  });
  return cut;
}

/** The same pixels under another tilt. */
export function withTilt(cut: Cutout, tilt: Surface): Cutout {
  return cutoutOf(slitGrid(cut.slit, tilt), cut.data, cut.floor, cut.shot, cut.responseVariance, cut.mask);
}

/** Rows `first` to `end - 1` of an array on a grid of `rows` rows. */
export function sliceRows<T extends Float32Array | Uint16Array>(
  values: T,
  rows: number,
  first: number,
  end: number,
): T {
  const columns = values.length / rows;
  const part = values.slice(0, columns * (end - first)) as T;
  for (let column = 0; column < columns; column++) {
    part.set(values.subarray(column * rows + first, column * rows + end), column * (end - first));
  }
  return part;
}

/** Puts back what `sliceRows` took. */
export function pasteRows<T extends Float32Array | Uint16Array>(part: T, values: T, rows: number, first: number): void {
  const columns = values.length / rows;
  const height = part.length / columns;
  for (let column = 0; column < columns; column++) {
    values.set(part.subarray(column * height, (column + 1) * height), column * rows + first);
  }
}

/** A copy of rows `first` to `end - 1`. */
export function sliceCutout(cut: Cutout, first: number, end: number): Cutout {
  const slice = <T extends Float32Array | Uint16Array>(values: T): T => sliceRows(values, cut.rows, first, end);
  const grid = {
    slit: cut.slit,
    columns: cut.columns,
    rows: end - first,
    firstRow: cut.firstRow.map((y) => y + first),
    sOrigin: cut.sOrigin.map((s, column) => s + first * cut.sStep[column]),
    sStep: cut.sStep,
    s: slice(cut.s),
    u: slice(cut.u),
  };
  return cutoutOf(
    grid,
    slice(cut.data),
    slice(cut.floor),
    slice(cut.shot),
    slice(cut.responseVariance),
    slice(cut.mask),
  );
}
