import { gather, nanUnless, widenHigh, widenLow } from './lanes';
import { firstLanes, flagsAt, isZero, positivePart, square, varianceAt } from './masked-lanes';

function countLanes(lanes: v128): i32 {
  return popcnt(i32x4.bitmask(lanes));
}

function addPair(at: usize, pair: v128): void {
  v128.store(at, f64x2.add(v128.load(at), pair));
}

function addWide(total: v128, values: v128): v128 {
  return f64x2.add(total, f64x2.add(widenLow(values), widenHigh(values)));
}

function addTotal(at: usize, pair: v128): void {
  store<f64>(at, load<f64>(at) + f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1));
}

export function sampleTable(at: usize, out: usize, table: usize, count: i32, origin: f32, last: i32): void {
  const end = f32x4.splat(f32(last));
  for (let i = 0; i < count << 2; i += 16) {
    const position = f32x4.pmin(positivePart(f32x4.sub(v128.load(at + i), f32x4.splat(origin))), end);
    const whole = f32x4.pmin(f32x4.floor(position), f32x4.splat(f32(last - 1)));
    const offsets = i32x4.shl(i32x4.trunc_sat_f32x4_s(whole), 2);
    const below = inline.always(gather(table, offsets));
    const rise = f32x4.sub(inline.always(gather(table + 4, offsets)), below);
    v128.store(out + i, f32x4.add(below, f32x4.mul(f32x4.sub(position, whole), rise)));
  }
}

export function subtractSky(data: usize, mask: usize, sky: usize, out: usize, count: i32): void {
  for (let i = 0; i < count << 2; i += 16)
    v128.store(out + i, nanUnless(f32x4.sub(v128.load(data + i), v128.load(sky + i)), isZero(flagsAt(mask, i))));
}

/** `sums` holds for each bin the weighted residual and the weight, and after those the weighted sky. */
export function binResiduals(
  s: usize,
  floor: usize,
  shot: usize,
  sky: usize,
  residuals: usize,
  continuum: usize,
  sums: usize,
  count: i32,
  origin: i32,
  bins: i32,
): void {
  let skyTotal = f64x2.splat(0);
  for (let i = 0; i < count << 2; i += 16) {
    const level = positivePart(v128.load(sky + i));
    const variance = inline.always(varianceAt(floor, shot, i, level));
    const residual = v128.load(residuals + i);
    const light = positivePart(v128.load(continuum + i));
    const spread = f32x4.mul(light, f32x4.add(v128.load(shot + i), f32x4.mul(f32x4.splat(0.01), light)));
    const spike = square(f32x4.sub(residual, v128.load(continuum + i)));
    const kept = v128.and(
      firstLanes(count - (i >> 2)),
      f32x4.le(spike, f32x4.mul(f32x4.splat(20), f32x4.add(variance, spread))),
    );
    const inverse = f32x4.div(f32x4.splat(1), variance);
    const weight = v128.and(inverse, kept);
    const total = v128.and(f32x4.mul(residual, inverse), kept);
    skyTotal = inline.always(addWide(skyTotal, v128.and(f32x4.mul(level, inverse), kept)));
    const nearest = i32x4.trunc_sat_f32x4_s(f32x4.floor(f32x4.add(v128.load(s + i), f32x4.splat(0.5))));
    const at = i32x4.shl(i32x4.min_u(i32x4.sub(nearest, i32x4.splat(origin)), i32x4.splat(bins - 1)), 4);
    const low = v128.shuffle<f32>(total, weight, 0, 4, 1, 5);
    const high = v128.shuffle<f32>(total, weight, 2, 6, 3, 7);
    addPair(sums + i32x4.extract_lane(at, 0), widenLow(low));
    addPair(sums + i32x4.extract_lane(at, 1), widenHigh(low));
    addPair(sums + i32x4.extract_lane(at, 2), widenLow(high));
    addPair(sums + i32x4.extract_lane(at, 3), widenHigh(high));
  }
  addTotal(sums + (bins << 4), skyTotal);
}

/** `light` may be absent. */
export function weighSky(
  s: usize,
  data: usize,
  floor: usize,
  shot: usize,
  mask: usize,
  excluded: usize,
  previous: usize,
  light: usize,
  along: usize,
  values: usize,
  weights: usize,
  columns: i32,
  rows: i32,
  kappa: f32,
  tolerance: f32,
  sCentre: f32,
  sScale: f32,
): void {
  for (let i = 0; i < (columns * rows) << 2; i += 16)
    v128.store(along + i, f32x4.div(f32x4.sub(v128.load(s + i), f32x4.splat(sCentre)), f32x4.splat(sScale)));
  for (let column = 0; column < columns; column++) {
    for (let limit = kappa * kappa, tries = 0; tries < 4; limit *= 6, tries++) {
      let seen = 0;
      let kept = 0;
      for (let row = 0, i = (column * rows) << 2; row < rows; row += 4, i += 16) {
        const marks = i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load_zero<u32>(excluded + (i >> 2))));
        const usable = v128.and(isZero(v128.or(flagsAt(mask, i), marks)), firstLanes(rows - row));
        const sky = positivePart(v128.load(previous + i));
        const objects = light ? v128.load(light + i) : f32x4.splat(0);
        const variance = inline.always(varianceAt(floor, shot, i, f32x4.add(sky, positivePart(objects))));
        const value = f32x4.sub(v128.load(data + i), objects);
        const allowed = f32x4.add(variance, square(f32x4.mul(f32x4.splat(tolerance), sky)));
        const residual = f32x4.sub(value, v128.load(previous + i));
        const agrees = v128.and(usable, f32x4.lt(square(residual), f32x4.mul(f32x4.splat(limit), allowed)));
        v128.store(values + i, value);
        v128.store(weights + i, v128.and(f32x4.div(f32x4.splat(1), variance), agrees));
        seen += countLanes(usable);
        kept += countLanes(agrees);
      }
      if (5 * (seen - kept) <= 2 * kept) break;
    }
  }
}

/** Adds chi squared and the number of pixels to `totals`. */
export function sumMisfit(
  values: usize,
  weights: usize,
  model: usize,
  responseVariance: usize,
  totals: usize,
  count: i32,
): void {
  let chiSquared = f64x2.splat(0);
  let pixels = 0;
  for (let i = 0; i < count << 2; i += 16) {
    const weight = v128.load(weights + i);
    const level = v128.load(model + i);
    const used = v128.and(f32x4.ne(weight, f32x4.splat(0)), firstLanes(count - (i >> 2)));
    const widening = f32x4.mul(f32x4.mul(v128.load(responseVariance + i), square(level)), weight);
    const misfit = f32x4.mul(weight, square(f32x4.sub(v128.load(values + i), level)));
    chiSquared = inline.always(
      addWide(chiSquared, v128.and(f32x4.div(misfit, f32x4.add(f32x4.splat(1), widening)), used)),
    );
    pixels += countLanes(used);
  }
  addTotal(totals, chiSquared);
  addTotal(totals + 8, f64x2(f64(pixels), 0));
}
