// Helpers for vectors of four pixels. A "column" is a run of such vectors, sorted in each lane on its own.

export function finiteLanes(values: v128): v128 {
  return f32x4.lt(f32x4.abs(values), f32x4.splat(Infinity));
}

export function nanUnless(values: v128, keep: v128): v128 {
  return v128.bitselect(values, f32x4.splat(NaN), keep);
}

/** Missing values become +Infinity, which sorts last. */
export function missingLast(values: v128): v128 {
  return v128.bitselect(values, f32x4.splat(Infinity), finiteLanes(values));
}

export function widenLow(values: v128): v128 {
  return f64x2.promote_low_f32x4(values);
}

export function highHalf(values: v128): v128 {
  return v128.shuffle<f64>(values, values, 1, 1);
}

export function widenHigh(values: v128): v128 {
  return widenLow(highHalf(values));
}

export function narrow(low: v128, high: v128): v128 {
  return v128.shuffle<f64>(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high), 0, 2);
}

/** Loads each lane from its own byte offset. */
export function gather(base: usize, offsets: v128): v128 {
  let values = v128.load_zero<u32>(base + i32x4.extract_lane(offsets, 0));
  values = v128.load_lane<u32>(base + i32x4.extract_lane(offsets, 1), values, 1);
  values = v128.load_lane<u32>(base + i32x4.extract_lane(offsets, 2), values, 2);
  return v128.load_lane<u32>(base + i32x4.extract_lane(offsets, 3), values, 3);
}

export function valueOfRank(column: usize, ranks: v128): v128 {
  return inline.always(gather(column, i32x4.add(i32x4.shl(ranks, 4), i32x4(0, 4, 8, 12))));
}

export function lowerMiddle(first: v128, count: v128): v128 {
  return i32x4.add(first, i32x4.shr_s(i32x4.max_s(i32x4.sub(count, i32x4.splat(1)), i32x4.splat(0)), 1));
}

/** The median of `count` sorted values from rank `first`; NaN where the count is zero. */
export function medianOfSorted(column: usize, first: v128, count: v128): v128 {
  const lower = inline.always(valueOfRank(column, lowerMiddle(first, count)));
  if (i32x4.all_true(v128.and(count, i32x4.splat(1)))) return lower;
  const upper = inline.always(valueOfRank(column, i32x4.add(first, i32x4.shr_s(count, 1))));
  const half = f32x4.splat(0.5);
  return nanUnless(f32x4.add(f32x4.mul(lower, half), f32x4.mul(upper, half)), i32x4.gt_s(count, i32x4.splat(0)));
}

export function modelSigma(level: v128, floor: f32, gain: f32): v128 {
  return f32x4.sqrt(f32x4.add(f32x4.splat(floor), f32x4.div(f32x4.pmax(level, f32x4.splat(0)), f32x4.splat(gain))));
}

/** The sigma of normal values with this median absolute deviation. */
export function sigmaOfDeviation(deviation: v128): v128 {
  return f32x4.mul(deviation, f32x4.splat(1.4826));
}
