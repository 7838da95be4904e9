import { meanWhileUnclipped, medianWhileFinite, sortInRegisters } from './generated/networks';
import {
  finiteLanes,
  lowerMiddle,
  medianOfSorted,
  missingLast,
  modelSigma,
  nanUnless,
  narrow,
  sigmaOfDeviation,
  valueOfRank,
  widenHigh,
  widenLow,
} from './lanes';

// Indices into METHODS of ../stack.ts.
const MEAN = 0;
const MEDIAN = 1;
const KSIGMA = 2;

// The ranks that stay in each lane of the sorted column: from `keptFirst` up to, but without, `keptEnd`.
let keptFirst = i32x4(0, 0, 0, 0);
let keptEnd = i32x4(0, 0, 0, 0);

/** `network` holds the number of comparators, then two byte offsets for each. */
function sortColumn(column: usize, depth: i32, network: usize): void {
  if (sortInRegisters(column, depth)) return;
  const end = network + (load<i32>(network) << 3);
  for (let pair = network; pair < end; pair += 8) {
    const low = column + load<i32>(pair, 4);
    const high = column + load<i32>(pair, 8);
    const a = v128.load(low);
    const b = v128.load(high);
    v128.store(low, f32x4.pmin(a, b));
    v128.store(high, f32x4.pmax(b, a));
  }
}

function isKept(rank: i32): v128 {
  const ranks = i32x4.splat(rank);
  return v128.andnot(i32x4.gt_s(keptEnd, ranks), i32x4.gt_s(keptFirst, ranks));
}

function robustSigma(column: usize, depth: i32, network: usize, centre: v128): v128 {
  const deviations = column + (depth << 4);
  for (let k = 0; k < depth; k++) {
    const deviation = f32x4.abs(f32x4.sub(v128.load(column + (k << 4)), centre));
    v128.store(deviations + (k << 4), v128.bitselect(deviation, f32x4.splat(Infinity), isKept(k)));
  }
  sortColumn(deviations, depth, network);
  const deviation = inline.always(medianOfSorted(deviations, i32x4.splat(0), i32x4.sub(keptEnd, keptFirst)));
  return sigmaOfDeviation(deviation);
}

/** Narrows the kept ranks to the values from `low` to `high`, and tells whether any went. */
function keepBetween(column: usize, depth: i32, low: v128, high: v128): bool {
  let first = i32x4.splat(0);
  let end = i32x4.splat(depth);
  for (let k = 0; k < depth; k++) {
    const values = v128.load(column + (k << 4));
    first = i32x4.sub(first, f32x4.lt(values, low));
    end = i32x4.add(end, f32x4.gt(values, high));
  }
  first = i32x4.max_s(first, keptFirst);
  end = i32x4.min_s(end, keptEnd);
  const changed = v128.any_true(v128.or(v128.xor(first, keptFirst), v128.xor(end, keptEnd)));
  keptFirst = first;
  keptEnd = end;
  return changed;
}

/** One round of clipping. A `gain` of zero asks for the scatter of the values themselves. */
function clip(column: usize, depth: i32, network: usize, kappaLow: f32, kappaHigh: f32, floor: f32, gain: f32): bool {
  const count = i32x4.sub(keptEnd, keptFirst);
  const centre = inline.always(medianOfSorted(column, keptFirst, count));
  const sigma = gain > 0 ? inline.always(modelSigma(centre, floor, gain)) : robustSigma(column, depth, network, centre);
  const low = f32x4.sub(centre, f32x4.mul(sigma, f32x4.splat(kappaLow)));
  const high = f32x4.add(centre, f32x4.mul(sigma, f32x4.splat(kappaHigh)));
  const alwaysKept = inline.always(valueOfRank(column, lowerMiddle(keptFirst, count)));
  return keepBetween(column, depth, f32x4.pmin(low, alwaysKept), f32x4.pmax(high, alwaysKept));
}

function dropExtremes(lowest: i32, highest: i32): void {
  const count = keptEnd;
  const first = i32x4.splat(lowest);
  const end = i32x4.sub(count, i32x4.splat(highest));
  const enough = i32x4.gt_s(end, first);
  const pastMiddle = i32x4.min_s(count, i32x4.add(i32x4.shr_s(count, 1), i32x4.splat(1)));
  keptFirst = v128.bitselect(first, lowerMiddle(i32x4.splat(0), count), enough);
  keptEnd = v128.bitselect(end, pastMiddle, enough);
}

function meanOfKept(column: usize, depth: i32, sorted: bool): v128 {
  let low = f64x2.splat(0);
  let high = low;
  for (let k = 0; k < depth; k++) {
    let values = v128.load(column + (k << 4));
    values = v128.and(values, sorted ? isKept(k) : finiteLanes(values));
    low = f64x2.add(low, widenLow(values));
    high = f64x2.add(high, widenHigh(values));
  }
  const count = f32x4.convert_i32x4_s(i32x4.sub(keptEnd, keptFirst));
  const mean = narrow(f64x2.div(low, widenLow(count)), f64x2.div(high, widenHigh(count)));
  return nanUnless(mean, i32x4.gt_s(keptEnd, keptFirst));
}

function loadColumn(column: usize, frames: usize, scales: usize, depth: i32, offset: i32): void {
  let count = i32x4.splat(0);
  for (let k = 0; k < depth; k++) {
    const values = f32x4.mul(
      v128.load(load<usize>(frames + (k << 2)) + offset),
      v128.load_splat<f32>(scales + (k << 2)),
    );
    count = i32x4.sub(count, finiteLanes(values));
    v128.store(column + (k << 4), missingLast(values));
  }
  keptFirst = i32x4.splat(0);
  keptEnd = count;
}

/** `frames` holds `depth` pointers, and `column` has room for twice as many vectors. */
export function stack(
  frames: usize,
  scales: usize,
  depth: i32,
  pixels: i32,
  network: usize,
  column: usize,
  out: usize,
  counts: usize,
  method: i32,
  low: f32,
  high: f32,
  iterations: i32,
  floor: f32,
  gain: f32,
): void {
  for (let i = 0; i < pixels; i += 4) {
    if (method == MEDIAN || method == KSIGMA) {
      const reached =
        method == MEDIAN
          ? medianWhileFinite(frames, scales, depth, out, i << 2, pixels << 2)
          : meanWhileUnclipped(frames, scales, depth, out, i << 2, pixels << 2, low, high, floor, gain);
      for (; i < reached >> 2; i += 4) v128.store_lane<u64>(counts + (i << 1), i16x8.splat(i16(depth)), 0);
      if (i >= pixels) break;
    }
    loadColumn(column, frames, scales, depth, i << 2);
    if (method != MEAN) sortColumn(column, depth, network);
    if (method == KSIGMA) {
      for (let round = 0; round < iterations; round++) if (!clip(column, depth, network, low, high, floor, gain)) break;
    } else if (method > KSIGMA) dropExtremes(i32(low), i32(high));
    const result =
      method == MEDIAN
        ? inline.always(medianOfSorted(column, keptFirst, keptEnd))
        : meanOfKept(column, depth, method != MEAN);
    const count = i32x4.sub(keptEnd, keptFirst);
    v128.store(out + (i << 2), result);
    v128.store_lane<u64>(counts + (i << 1), i16x8.narrow_i32x4_u(count, count), 0);
  }
}
