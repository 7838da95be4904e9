// Helpers for columns whose length is no multiple of four, and for pixels with flags.

export function firstLanes(count: i32): v128 {
  return i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(count));
}

export function sumLanes(values: v128): f32 {
  const pairs = f32x4.add(values, v128.shuffle<f32>(values, values, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

/** Zero for NaN too. */
export function positivePart(values: v128): v128 {
  return f32x4.pmax(f32x4.splat(0), values);
}

/** The flags of the four pixels whose floats lie at this byte offset. */
export function flagsAt(mask: usize, offset: i32): v128 {
  return v128.load16x4_u(mask + (offset >> 1));
}

export function isZero(words: v128): v128 {
  return i32x4.eq(words, i32x4.splat(0));
}

export function square(values: v128): v128 {
  return f32x4.mul(values, values);
}

/** `floor + shot * signal` of the four pixels at this byte offset. */
export function varianceAt(floor: usize, shot: usize, offset: i32, signal: v128): v128 {
  return f32x4.add(v128.load(floor + offset), f32x4.mul(v128.load(shot + offset), signal));
}
