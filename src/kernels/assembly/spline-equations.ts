import { knotOf, positionOf, wholeNumbers } from './knots';
import { finiteLanes, widenHigh, widenLow } from './lanes';

// The sums of one interval: for each power of s, ten products of two splines; then for each term, four of a spline and the value.
const PRODUCT_BYTES = 80;
const VALUE_BYTES = 32;
// Where the product of splines a and b lies among the ten, as one hexadecimal digit for each 4a + b.
// eslint-disable-next-line no-loss-of-precision -- a 64-bit integer in AssemblyScript
const PRODUCT_PLACES: u64 = 0x3956_9274_5718_6480;

function addNumber(at: usize, value: f64): void {
  store<f64>(at, load<f64>(at) + value);
}

/** Zeroes the samples that do not count, so that summing needs no branch. */
function zeroUnusable(u: usize, s: usize, value: usize, weight: usize, count: i32): void {
  for (let offset = 0; offset < count << 2; offset += 16) {
    const at = v128.load(u + offset);
    const w = v128.load(weight + offset);
    const y = v128.load(value + offset);
    let usable = v128.and(
      v128.and(f32x4.eq(at, at), finiteLanes(y)),
      v128.and(f32x4.gt(w, f32x4.splat(0)), finiteLanes(w)),
    );
    if (s) {
      usable = v128.and(usable, finiteLanes(v128.load(s + offset)));
      v128.store(s + offset, v128.and(v128.load(s + offset), usable));
    }
    v128.store(weight + offset, v128.and(w, usable));
    v128.store(value + offset, v128.and(y, usable));
  }
}

/** Replaces each u by its interval, stores its place in that interval, and stores the first and last interval in `range`. */
function locate(u: usize, count: i32, origin: f64, spacing: f64, intervals: i32, fractions: usize, range: usize): void {
  v128.store(u + (count << 2), v128.load_splat<f32>(u));
  let least = i32x4.splat(intervals);
  let most = i32x4.splat(0);
  for (let i = 0; i < count; i += 4) {
    const at = v128.load(u + (i << 2));
    const low = inline.always(positionOf(widenLow(at), origin, 1 / spacing, intervals));
    const high = inline.always(positionOf(widenHigh(at), origin, 1 / spacing, intervals));
    const lowKnots = knotOf(low, intervals);
    const highKnots = knotOf(high, intervals);
    const knots = wholeNumbers(lowKnots, highKnots);
    v128.store(u + (i << 2), knots);
    v128.store(fractions + (i << 3), f64x2.sub(low, lowKnots));
    v128.store(fractions + (i << 3), f64x2.sub(high, highKnots), 16);
    least = i32x4.min_s(least, knots);
    most = i32x4.max_s(most, knots);
  }
  least = i32x4.min_s(least, v128.shuffle<i64>(least, least, 1, 0));
  most = i32x4.max_s(most, v128.shuffle<i64>(most, most, 1, 0));
  store<i32>(range, min(i32x4.extract_lane(least, 0), i32x4.extract_lane(least, 1)));
  store<i32>(range, max(i32x4.extract_lane(most, 0), i32x4.extract_lane(most, 1)), 4);
  store<i32>(u + (count << 2), -1); // Ends the last run.
}

function loadWide(at: usize): v128 {
  return widenLow(v128.load_splat<f32>(at));
}

/** Adds the sums of one interval to the rows of its four splines. */
function spreadSums(sums: usize, terms: i32, band: usize, rhs: usize): void {
  const valueSums = sums + (2 * terms - 1) * PRODUCT_BYTES;
  for (let a = 0; a < 4; a++) {
    for (let p = 0; p < terms; p++) {
      const row = a * terms + p;
      const entries = band + ((row * (4 * terms - 1)) << 3);
      addNumber(rhs + (row << 3), load<f64>(valueSums + p * VALUE_BYTES + (a << 3)));
      for (let b = a; b < 4; b++) {
        const products = sums + ((i32(PRODUCT_PLACES >> u64(16 * a + 4 * b)) & 15) << 3);
        for (let q = b == a ? p : 0; q < terms; q++) {
          addNumber(entries + ((b * terms + q) << 3), load<f64>(products + (p + q) * PRODUCT_BYTES));
        }
      }
    }
  }
}

/**
 * Sums the pixels from `start` on for as long as they stay in one interval, and returns the first that does not.
 * The sums without s fill the registers; those with powers of s go straight to memory.
 */
function sumRun(
  knots: usize,
  fractions: usize,
  s: usize,
  value: usize,
  weight: usize,
  start: i32,
  terms: i32,
  sums: usize,
): i32 {
  const valueSums = sums + (2 * terms - 1) * PRODUCT_BYTES;
  const knot = load<i32>(knots + (start << 2));
  let sum0 = f64x2.splat(0),
    sum1 = sum0,
    sum2 = sum0,
    sum3 = sum0,
    sum4 = sum0,
    value01 = sum0,
    value23 = sum0;
  let i = start;
  do {
    const t = v128.load_splat<f64>(fractions + (i << 3));
    const w = loadWide(weight + (i << 2));
    const y = loadWide(value + (i << 2));
    // The four splines are two cubics, each taken at 1 - t and at t.
    const x = v128.shuffle<f64>(f64x2.sub(f64x2.splat(1), t), t, 0, 2);
    const squares = f64x2.mul(x, x);
    const b03 = f64x2.mul(squares, f64x2.mul(x, f64x2.splat(1.0 / 6)));
    const b21 = f64x2.add(
      f64x2.mul(squares, f64x2.sub(f64x2.mul(x, f64x2.splat(0.5)), f64x2.splat(1))),
      f64x2.splat(2.0 / 3),
    );
    const b01 = v128.shuffle<f64>(b03, b21, 0, 3);
    const b23 = v128.shuffle<f64>(b21, b03, 0, 3);
    const w01 = f64x2.mul(b01, w);
    const w23 = f64x2.mul(b23, w);
    const p0 = f64x2.mul(w01, b01);
    const p1 = f64x2.mul(w23, b23);
    const p2 = f64x2.mul(w01, b23);
    const p3 = f64x2.mul(w01, v128.shuffle<f64>(b23, b23, 1, 0));
    const p4 = f64x2.mul(v128.shuffle<f64>(w01, w23, 0, 2), v128.shuffle<f64>(b01, b23, 1, 3));
    const y01 = f64x2.mul(w01, y);
    const y23 = f64x2.mul(w23, y);
    sum0 = f64x2.add(sum0, p0);
    sum1 = f64x2.add(sum1, p1);
    sum2 = f64x2.add(sum2, p2);
    sum3 = f64x2.add(sum3, p3);
    sum4 = f64x2.add(sum4, p4);
    value01 = f64x2.add(value01, y01);
    value23 = f64x2.add(value23, y23);
    if (terms == 1) continue;
    const s1 = loadWide(s + (i << 2));
    const s2 = f64x2.mul(s1, s1);
    inline.always(addValues(valueSums + VALUE_BYTES, s1, y01, y23));
    inline.always(addProducts(sums + PRODUCT_BYTES, s1, p0, p1, p2, p3, p4));
    inline.always(addProducts(sums + 2 * PRODUCT_BYTES, s2, p0, p1, p2, p3, p4));
    if (terms == 2) continue;
    inline.always(addValues(valueSums + 2 * VALUE_BYTES, s2, y01, y23));
    inline.always(addProducts(sums + 3 * PRODUCT_BYTES, f64x2.mul(s2, s1), p0, p1, p2, p3, p4));
    inline.always(addProducts(sums + 4 * PRODUCT_BYTES, f64x2.mul(s2, s2), p0, p1, p2, p3, p4));
  } while (load<i32>(knots + (++i << 2)) == knot);
  inline.always(addProducts(sums, f64x2.splat(1), sum0, sum1, sum2, sum3, sum4));
  inline.always(addValues(valueSums, f64x2.splat(1), value01, value23));
  return i;
}

function addProducts(at: usize, factor: v128, p0: v128, p1: v128, p2: v128, p3: v128, p4: v128): void {
  inline.always(addValues(at, factor, p0, p1));
  v128.store(at, f64x2.add(v128.load(at, 32), f64x2.mul(p2, factor)), 32);
  v128.store(at, f64x2.add(v128.load(at, 48), f64x2.mul(p3, factor)), 48);
  v128.store(at, f64x2.add(v128.load(at, 64), f64x2.mul(p4, factor)), 64);
}

function addValues(at: usize, factor: v128, first: v128, second: v128): void {
  v128.store(at, f64x2.add(v128.load(at), f64x2.mul(first, factor)));
  v128.store(at, f64x2.add(v128.load(at, 16), f64x2.mul(second, factor)), 16);
}

/** Writes the normal equations of the splines that the pixels touch; `band` and `rhs` start at the first of them. */
export function accumulateSpline(
  u: usize,
  s: usize,
  value: usize,
  weight: usize,
  count: i32,
  origin: f64,
  spacing: f64,
  intervals: i32,
  terms: i32,
  fractions: usize,
  sums: usize,
  range: usize,
  band: usize,
  rhs: usize,
): void {
  zeroUnusable(u, s, value, weight, count);
  locate(u, count, origin, spacing, intervals, fractions, range);
  const first = load<i32>(range);
  const touched = load<i32>(range, 4) - first + 1;
  const stride = (2 * terms - 1) * PRODUCT_BYTES + terms * VALUE_BYTES;
  memory.fill(sums, 0, touched * stride);
  for (let i = 0; i < count;) {
    const at = sums + (load<i32>(u + (i << 2)) - first) * stride;
    // Each number of terms gets a loop of its own.
    if (terms == 1) i = inline.always(sumRun(u, fractions, s, value, weight, i, 1, at));
    else if (terms == 2) i = inline.always(sumRun(u, fractions, s, value, weight, i, 2, at));
    else i = inline.always(sumRun(u, fractions, s, value, weight, i, 3, at));
  }
  const rhsStride = terms << 3;
  const bandStride = 4 * terms * rhsStride;
  memory.fill(band, 0, (touched + 3) * bandStride);
  memory.fill(rhs, 0, (touched + 3) * rhsStride);
  for (let k = 0; k < touched; k++) spreadSums(sums + k * stride, terms, band + k * bandStride, rhs + k * rhsStride);
}
