// Medians of small or thin windows: four neighbouring windows are kept sorted, one in each lane, as they slide.
import { finiteLanes, medianOfSorted, missingLast } from './lanes';

/** Takes `leaving` out of a sorted column and puts `entering` in, without a branch. A vector of +Infinity follows the column. */
function replace(column: usize, size: i32, leaving: v128, entering: v128): void {
  const end = column + (size << 4);
  let previous = f32x4.splat(-Infinity);
  let current = v128.load(column);
  for (let at = column; at < end; at += 16) {
    const next = v128.load(at, 16);
    const staying = v128.bitselect(current, next, f32x4.lt(current, leaving));
    v128.store(at, f32x4.pmax(f32x4.pmin(staying, entering), previous));
    previous = staying;
    current = next;
  }
}

/** Four values that lie `step` bytes apart. */
function loadLanes(at: usize, step: i32): v128 {
  if (step == 4) return v128.load(at);
  const two = v128.load_lane<u32>(at + step, v128.load_zero<u32>(at), 1);
  return v128.load_lane<u32>(at + 3 * step, v128.load_lane<u32>(at + 2 * step, two, 2), 3);
}

function storeLanes(at: usize, step: i32, values: v128): void {
  if (step == 4) return v128.store(at, values);
  v128.store_lane<u32>(at, values, 0);
  v128.store_lane<u32>(at + step, values, 1);
  v128.store_lane<u32>(at + 2 * step, values, 2);
  v128.store_lane<u32>(at + 3 * step, values, 3);
}

/**
 * Windows of `length` by `breadth` pixels slide `steps` times along each of `tracks` tracks.
 * `along` and `across` are the strides, in bytes, of `tile` and `out` alike. `tracks` is a multiple of four.
 * `scratch` has room for two windows of vectors and one more vector.
 */
export function slidingMedian(
  tile: usize,
  out: usize,
  scratch: usize,
  along: i32,
  across: i32,
  steps: i32,
  tracks: i32,
  length: i32,
  breadth: i32,
): void {
  const size = length * breadth;
  const history = scratch;
  const column = scratch + (size << 4);
  for (let track = 0; track < tracks; track += 4) {
    for (let k = 0; k <= 2 * size; k++) v128.store(scratch + (k << 4), f32x4.splat(Infinity));
    let count = i32x4.splat(0);
    let oldest = history;
    for (let step = 0; step < steps + length - 1; step++) {
      const filled = min(size, (step + 1) * breadth);
      for (let k = 0; k < breadth; k++) {
        const entering = missingLast(inline.always(loadLanes(tile + step * along + (track + k) * across, across)));
        const leaving = v128.load(oldest);
        v128.store(oldest, entering);
        oldest += 16;
        count = i32x4.add(count, i32x4.sub(finiteLanes(leaving), finiteLanes(entering)));
        replace(column, filled, leaving, entering);
      }
      if (oldest == column) oldest = history;
      if (filled < size) continue;
      const median = inline.always(medianOfSorted(column, i32x4.splat(0), count));
      inline.always(storeLanes(out + (step - length + 1) * along + track * across, across, median));
    }
  }
}
