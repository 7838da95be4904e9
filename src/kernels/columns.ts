import type { Slot } from './arena.js';
import { checkLength } from './checks.js';
import { inBands, runJob, type Task } from './job.js';

/** No power of two, so that the rows of a box do not compete for the same cache lines. */
const BAND_COLUMNS = 528;

type Elements = Float32Array | Uint16Array;
type Direction = 'gather' | 'scatter';

/** Column k of a grid lies at `x + k` in an image, from `firstRow[k]` on. Its rows `low[k]` to `high[k] - 1` are copied. */
export interface ColumnRuns {
  x: number;
  rows: number;
  firstRow: Int32Array;
  low: Int32Array;
  high: Int32Array;
}

/** Widens `span` to the rows of the image that columns `start` to `end - 1` reach. */
function spanRows({ firstRow, low, high }: ColumnRuns, start: number, end: number, span: Int32Array): void {
  for (let k = start; k < end; k++) {
    if (high[k] <= low[k]) continue;
    span[0] = Math.min(span[0], firstRow[k] + low[k]);
    span[1] = Math.max(span[1], firstRow[k] + high[k]);
  }
}

/** The runs from column `start` on as the kernel takes them, for a box that starts in row `top`. */
function listRuns({ firstRow, low, high }: ColumnRuns, start: number, top: number, table: Int32Array): void {
  for (let k = start, at = 0; at < table.length; k++, at += 3) {
    if (high[k] <= low[k]) continue;
    table[at] = firstRow[k] - top;
    table[at + 1] = low[k];
    table[at + 2] = high[k];
  }
}

/** Copies between an image and a grid that holds its columns one after another. All other pixels stay as they are. */
export function copyColumns<T extends Elements>(
  runs: ColumnRuns,
  image: T,
  width: number,
  grid: T,
  direction: Direction,
): void {
  const { x, rows, firstRow } = runs;
  checkLength('The grid', grid, rows * firstRow.length);
  const size = image.BYTES_PER_ELEMENT;
  const stage = (slot: Slot, start: number, end: number): Task => {
    const [span, table] = [Int32Array.of(2 ** 30 - 1, 0), new Int32Array(3 * (end - start))];
    spanRows(runs, start, end, span);
    const [top, bottom] = span;
    listRuns(runs, start, top, table);
    const [pitch, height] = [end - start, Math.max(0, bottom - top)];
    const part = grid.subarray(start * rows, end * rows);
    const [onGrid, tableAt, boxAt] = [slot.put(part), slot.put(table), slot.reserve(size * pitch * height)];
    const box = slot.view<Elements>(size === 4 ? Float32Array : Uint16Array, boxAt, pitch * height);
    const corner = top * width + x + start;
    for (let y = 0; y < height; y++) box.set(image.subarray(corner + y * width, corner + y * width + pitch), y * pitch);
    return {
      args: [boxAt, pitch, onGrid, rows, pitch, tableAt, size, Number(direction === 'gather')],
      collect() {
        if (direction === 'gather') slot.take(onGrid, part);
        else for (let y = 0; y < height; y++) image.set(box.subarray(y * pitch, (y + 1) * pitch), corner + y * width);
      },
    };
  };
  runJob({ kernel: 'copyColumns', nanoseconds: 0, ...inBands(firstRow.length, BAND_COLUMNS, stage) });
}
