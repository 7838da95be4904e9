import { checkImage, checkLength, type Pixels } from './checks.js';
import { inBands, runJob } from './job.js';

/** No power of two, so that the rows of a turned band do not compete for the same cache lines. */
const BAND_ROWS = 208;

/** A pixel becomes `(value - ofColumn[x] - ofRow[y]) * scale`, with x and y counted within the part that is copied. */
export interface Levelling {
  ofColumn: Float64Array;
  ofRow: Float64Array;
  scale: number;
  /** Rows with a value that reaches this, or is not finite, are reported. */
  limit: number;
}

/** Where a part of one image goes in another. */
export interface Placement {
  from: { x: number; y: number };
  columns: number;
  rows: number;
  to: { x: number; y: number };
  /** The axes are swapped first, then reversed. */
  transposed: boolean;
  flipX: boolean;
  flipY: boolean;
}

/** The index, in a target that is `width` wide, of a pixel of the part. */
export function placeOf(placement: Placement, width: number, column: number, row: number): number {
  const { columns, rows, to, transposed, flipX, flipY } = placement;
  const x = transposed ? (flipX ? rows - 1 - row : row) : flipX ? columns - 1 - column : column;
  const y = transposed ? (flipY ? columns - 1 - column : column) : flipY ? rows - 1 - row : row;
  return (to.y + y) * width + to.x + x;
}

const wholeVectors = (count: number): number => 4 * Math.ceil(count / 4);

/** Copies a part of `source` less its level, turning it on the way. Returns the part's rows that may hold an unusual value. */
export function copyLevelled(source: Pixels, target: Pixels, placement: Placement, levelling: Levelling): number[] {
  const { from, columns, rows, transposed, flipX } = placement;
  const { ofColumn, ofRow, scale, limit } = levelling;
  checkImage(source);
  checkLength('ofColumn', ofColumn, columns);
  checkLength('ofRow', ofRow, rows);
  const pitch = wholeVectors(columns);
  const unusualRows: number[] = [];
  const bands = inBands(rows, BAND_ROWS, (slot, start, end) => {
    const padded = wholeVectors(end - start);
    const pixels = slot.reserve(4 * pitch * padded);
    const turned = transposed ? slot.reserve(4 * pitch * padded) : 0;
    const unusual = slot.reserve(end - start);
    const levels = [slot.put(ofColumn), slot.put(ofRow.subarray(start, end))];
    const band = slot.view(Float32Array, pixels, pitch * padded);
    for (let row = start, at = 0; row < end; row++, at += pitch) {
      const first = (from.y + row) * source.width + from.x;
      band.set(source.data.subarray(first, first + columns), at);
      if (pitch > columns) band.fill(0, at + columns, at + pitch);
    }
    return {
      args: [pixels, pitch, end - start, ...levels, scale, limit, unusual, turned, padded],
      collect() {
        const [lines, length, step] = transposed ? [columns, end - start, padded] : [end - start, columns, pitch];
        const leftmost = flipX ? length - 1 : 0;
        for (let k = 0; k < lines; k++) {
          const line = slot.view(Float32Array, (turned || pixels) + 4 * k * step, length);
          const at = placeOf(placement, target.width, transposed ? k : leftmost, start + (transposed ? leftmost : k));
          target.data.set(flipX ? line.reverse() : line, at);
        }
        slot.view(Uint8Array, unusual, end - start).forEach((mark, k) => mark && unusualRows.push(start + k));
      },
    };
  });
  runJob({ kernel: 'level', nanoseconds: 0, ...bands });
  return unusualRows;
}
