import { narrow } from './lanes';
import { firstLanes, flagsAt, isZero, positivePart, square, varianceAt } from './masked-lanes';

/** `tilts` holds for each column its x, then the tilt's `powers` coefficients in the slit coordinate. */
export function layGrid(
  origins: usize,
  steps: usize,
  tilts: usize,
  s: usize,
  u: usize,
  columns: i32,
  rows: i32,
  powers: i32,
): void {
  for (let column = 0; column < columns; column++) {
    const origin = v128.load_splat<f64>(origins + (column << 3));
    const step = v128.load_splat<f64>(steps + (column << 3));
    const tilt = tilts + ((column * (powers + 1)) << 3);
    const x = v128.load_splat<f64>(tilt);
    let numbers = f64x2(0, 1);
    for (let row = 0, i = (column * rows) << 2; row < rows; row += 4, i += 16) {
      const low = f64x2.add(origin, f64x2.mul(numbers, step));
      const high = f64x2.add(origin, f64x2.mul(f64x2.add(numbers, f64x2.splat(2)), step));
      let lowShift = f64x2.splat(0);
      let highShift = lowShift;
      for (let k = powers; k > 0; k--) {
        const coefficient = v128.load_splat<f64>(tilt + (k << 3));
        lowShift = f64x2.add(f64x2.mul(lowShift, low), coefficient);
        highShift = f64x2.add(f64x2.mul(highShift, high), coefficient);
      }
      v128.store(s + i, narrow(low, high));
      v128.store(u + i, narrow(f64x2.sub(x, lowShift), f64x2.sub(x, highShift)));
      numbers = f64x2.add(numbers, f64x2.splat(4));
    }
  }
}

/** `response` and `responseMask` may be absent. */
export function flattenPixels(
  s: usize,
  response: usize,
  responseMask: usize,
  data: usize,
  floor: usize,
  responseVariance: usize,
  mask: usize,
  shot: usize,
  count: i32,
  perElectron: f32,
  reach: f32,
  outside: i32,
  bad: i32,
  unlit: i32,
): void {
  const one = f32x4.splat(1);
  for (let i = 0; i < count << 2; i += 16) {
    let flags = flagsAt(mask, i);
    let inverse = one;
    if (response) {
      const isLit = f32x4.gt(v128.load(response + i), f32x4.splat(0));
      flags = v128.or(flags, v128.bitselect(flagsAt(responseMask, i), i32x4.splat(unlit), isLit));
      inverse = v128.bitselect(f32x4.div(one, v128.load(response + i)), one, isLit);
    }
    const value = f32x4.mul(v128.load(data + i), inverse);
    const least = f32x4.mul(v128.load(floor + i), square(inverse));
    v128.store(data + i, value);
    v128.store(floor + i, v128.bitselect(least, one, f32x4.gt(least, f32x4.splat(0))));
    v128.store(shot + i, f32x4.mul(f32x4.splat(perElectron), inverse));
    v128.store(responseVariance + i, f32x4.mul(v128.load(responseVariance + i), square(inverse)));
    flags = v128.or(flags, v128.and(i32x4.splat(outside), f32x4.gt(f32x4.abs(v128.load(s + i)), f32x4.splat(reach))));
    flags = v128.or(flags, v128.and(i32x4.splat(bad), f32x4.ne(value, value)));
    v128.store_lane<u64>(mask + (i >> 1), i16x8.narrow_i32x4_u(flags, flags), 0);
  }
}

export function modelVariance(
  floor: usize,
  shot: usize,
  sky: usize,
  light: usize,
  out: usize,
  count: i32,
  factor: f32,
): void {
  for (let i = 0; i < count << 2; i += 16) {
    const signal = positivePart(f32x4.add(v128.load(sky + i), v128.load(light + i)));
    v128.store(out + i, f32x4.mul(f32x4.splat(factor), varianceAt(floor, shot, i, signal)));
  }
}

export function cleanPixels(
  data: usize,
  mask: usize,
  sky: usize,
  light: usize,
  out: usize,
  count: i32,
  replaced: i32,
  skyShare: f32,
  factor: f32,
): void {
  for (let i = 0; i < count << 2; i += 16) {
    const level = v128.load(sky + i);
    const isKept = isZero(v128.and(flagsAt(mask, i), i32x4.splat(replaced)));
    const value = v128.bitselect(v128.load(data + i), f32x4.add(level, v128.load(light + i)), isKept);
    v128.store(out + i, f32x4.mul(f32x4.splat(factor), f32x4.sub(value, f32x4.mul(f32x4.splat(skyShare), level))));
  }
}

/** Lists the pixels in `found`, counting from `first`, and returns how many they are. */
export function findBright(
  data: usize,
  floor: usize,
  shot: usize,
  mask: usize,
  sky: usize,
  light: usize,
  found: usize,
  first: i32,
  count: i32,
  variances: f32,
  lightShare: f32,
): i32 {
  let listed = 0;
  for (let i = 0; i < count << 2; i += 16) {
    const level = v128.load(sky + i);
    const objects = v128.load(light + i);
    const excess = positivePart(f32x4.sub(f32x4.sub(v128.load(data + i), level), objects));
    const signal = positivePart(f32x4.add(level, f32x4.mul(f32x4.splat(lightShare), objects)));
    const isBright = f32x4.ge(square(excess), f32x4.mul(f32x4.splat(variances), varianceAt(floor, shot, i, signal)));
    const usable = v128.and(isZero(flagsAt(mask, i)), firstLanes(count - (i >> 2)));
    for (let lanes = i32x4.bitmask(v128.and(isBright, usable)); lanes != 0; lanes &= lanes - 1)
      store<i32>(found + (listed++ << 2), first + (i >> 2) + ctz(lanes));
  }
  return listed;
}
