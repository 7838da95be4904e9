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

/** The rows of the image that some columns reach, and their runs as the kernel takes them. */
function boxOf({ firstRow, low, high }: ColumnRuns, start: number, end: number) {
  const box = { top: 2 ** 30 - 1, bottom: 0, table: new Int32Array(3 * (end - start)) };
  for (let k = start; k < end; k++) {
    if (high[k] <= low[k]) continue;
    box.top = Math.min(box.top, firstRow[k] + low[k]);
    box.bottom = Math.max(box.bottom, firstRow[k] + high[k]);
  }
  for (let k = start, at = 0; k < end; k++, at += 3) {
    if (high[k] <= low[k]) continue;
    box.table[at] = firstRow[k] - box.top;
    box.table[at + 1] = low[k];
    box.table[at + 2] = high[k];
  }
  return box;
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
    const { top, bottom, table } = boxOf(runs, start, end);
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
