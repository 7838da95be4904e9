import { nanUnless, narrow, widenHigh, widenLow } from './lanes';

// The sums of one interval: for each power of s, ten products of two splines; then for each term, four of a spline and the value.
const PRODUCT_BYTES = 80;
const VALUE_BYTES = 32;
// Where the product of splines a and b lies among the ten, as one hexadecimal digit for each 4a + b.
// eslint-disable-next-line no-loss-of-precision -- a 64-bit integer in AssemblyScript
const PRODUCT_PLACES: u64 = 0x3956_9274_5718_6480;

function addTo(at: usize, values: v128): void {
  v128.store(at, f64x2.add(v128.load(at), values));
}

function addNumber(at: usize, value: f64): void {
  store<f64>(at, load<f64>(at) + value);
}

function intervalOf(u: f32, origin: f64, spacing: f64, intervals: i32): i32 {
  return i32(max(0, min((f64(u) - origin) * (1 / spacing), f64(intervals - 1))));
}

/** Stores the first and last interval that the pixels touch. */
function findRange(u: usize, count: i32, origin: f64, spacing: f64, intervals: i32, range: usize): void {
  v128.store(u + (count << 2), f32x4.splat(NaN));
  let low = f32x4.splat(Infinity);
  let high = f32x4.splat(-Infinity);
  for (let i = 0; i < count; i += 4) {
    low = f32x4.pmin(low, v128.load(u + (i << 2)));
    high = f32x4.pmax(high, v128.load(u + (i << 2)));
  }
  const least = min(
    min(f32x4.extract_lane(low, 0), f32x4.extract_lane(low, 1)),
    min(f32x4.extract_lane(low, 2), f32x4.extract_lane(low, 3)),
  );
  const most = max(
    max(f32x4.extract_lane(high, 0), f32x4.extract_lane(high, 1)),
    max(f32x4.extract_lane(high, 2), f32x4.extract_lane(high, 3)),
  );
  store<i32>(range, intervalOf(min(least, most), origin, spacing, intervals));
  store<i32>(range, intervalOf(most, origin, spacing, intervals), 4);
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
 * Sums the pixels from `start` on for as long as they stay in `interval`, and returns the first that does not.
 * The sums without s fill the registers; those with powers of s go straight to memory.
 */
function sumRun(
  u: usize,
  s: usize,
  value: usize,
  weight: usize,
  start: i32,
  count: i32,
  origin: f64,
  spacing: f64,
  intervals: i32,
  terms: i32,
  interval: i32,
  sums: usize,
): i32 {
  const valueSums = sums + (2 * terms - 1) * PRODUCT_BYTES;
  const perUnit = 1 / spacing;
  const knot = f64(interval);
  let sum0 = f64x2.splat(0),
    sum1 = sum0,
    sum2 = sum0,
    sum3 = sum0,
    sum4 = sum0,
    value01 = sum0,
    value23 = sum0;
  let i = start;
  for (; i < count; i++) {
    let t = (f64(load<f32>(u + (i << 2))) - origin) * perUnit - knot;
    if (!(t >= 0 && t < 1)) {
      if (t < 0 && interval == 0) t = 0;
      else if (t >= 1 && interval == intervals - 1) t = 1;
      else if (isNaN(t)) continue;
      else break;
    }
    const w = f64(load<f32>(weight + (i << 2)));
    const y = f64(load<f32>(value + (i << 2)));
    const along = terms > 1 ? f64(load<f32>(s + (i << 2))) : 1;
    if (!(w > 0 && abs(w * y * along) < Infinity)) continue;

    // The four splines are two cubics, each taken at 1 - t and at t.
    const x = f64x2(1 - t, t);
    const squares = f64x2.mul(x, x);
    const b03 = f64x2.mul(squares, f64x2.mul(x, f64x2.splat(1.0 / 6)));
    const b21 = f64x2.add(
      f64x2.mul(squares, f64x2.sub(f64x2.mul(x, f64x2.splat(0.5)), f64x2.splat(1))),
      f64x2.splat(2.0 / 3),
    );
    const b01 = v128.shuffle<f64>(b03, b21, 0, 3);
    const b23 = v128.shuffle<f64>(b21, b03, 0, 3);
    const w01 = f64x2.mul(b01, f64x2.splat(w));
    const w23 = f64x2.mul(b23, f64x2.splat(w));
    const p0 = f64x2.mul(w01, b01);
    const p1 = f64x2.mul(w23, b23);
    const p2 = f64x2.mul(w01, b23);
    const p3 = f64x2.mul(w01, v128.shuffle<f64>(b23, b23, 1, 0));
    const p4 = f64x2.mul(v128.shuffle<f64>(w01, w23, 0, 2), v128.shuffle<f64>(b01, b23, 1, 3));
    const y01 = f64x2.mul(w01, f64x2.splat(y));
    const y23 = f64x2.mul(w23, f64x2.splat(y));
    sum0 = f64x2.add(sum0, p0);
    sum1 = f64x2.add(sum1, p1);
    sum2 = f64x2.add(sum2, p2);
    sum3 = f64x2.add(sum3, p3);
    sum4 = f64x2.add(sum4, p4);
    value01 = f64x2.add(value01, y01);
    value23 = f64x2.add(value23, y23);
    if (terms == 1) continue;
    const s1 = f64x2.splat(along);
    const s2 = f64x2.mul(s1, s1);
    inline.always(addValues(valueSums + VALUE_BYTES, s1, y01, y23));
    inline.always(addProducts(sums + PRODUCT_BYTES, s1, p0, p1, p2, p3, p4));
    inline.always(addProducts(sums + 2 * PRODUCT_BYTES, s2, p0, p1, p2, p3, p4));
    if (terms == 2) continue;
    inline.always(addValues(valueSums + 2 * VALUE_BYTES, s2, y01, y23));
    inline.always(addProducts(sums + 3 * PRODUCT_BYTES, f64x2.mul(s2, s1), p0, p1, p2, p3, p4));
    inline.always(addProducts(sums + 4 * PRODUCT_BYTES, f64x2.mul(s2, s2), p0, p1, p2, p3, p4));
  }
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
  addTo(at, f64x2.mul(first, factor));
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
  sums: usize,
  range: usize,
  band: usize,
  rhs: usize,
): void {
  findRange(u, count, origin, spacing, intervals, range);
  const first = load<i32>(range);
  const touched = load<i32>(range, 4) - first + 1;
  const stride = (2 * terms - 1) * PRODUCT_BYTES + terms * VALUE_BYTES;
  memory.fill(sums, 0, touched * stride);
  for (let i = 0; i < count;) {
    const at = load<f32>(u + (i << 2));
    if (isNaN(at)) {
      i++;
      continue;
    }
    const interval = intervalOf(at, origin, spacing, intervals);
    i = sumRun(
      u,
      s,
      value,
      weight,
      i,
      count,
      origin,
      spacing,
      intervals,
      terms,
      interval,
      sums + (interval - first) * stride,
    );
  }
  const rhsStride = terms << 3;
  const bandStride = 4 * terms * rhsStride;
  memory.fill(band, 0, (touched + 3) * bandStride);
  memory.fill(rhs, 0, (touched + 3) * rhsStride);
  for (let k = 0; k < touched; k++) spreadSums(sums + k * stride, terms, band + k * bandStride, rhs + k * rhsStride);
}

/** The position in intervals, held inside the grid; zero for NaN. */
function positionOf(u: v128, origin: f64, perUnit: f64, intervals: i32): v128 {
  const position = f64x2.mul(f64x2.sub(u, f64x2.splat(origin)), f64x2.splat(perUnit));
  return f64x2.pmin(f64x2.pmax(f64x2.splat(0), position), f64x2.splat(f64(intervals)));
}

/** The four coefficients of one pixel, summed over the powers of its s. */
function coefficientsAt(at: usize, planeBytes: i32, terms: i32, s: usize): v128 {
  if (terms == 1) return v128.load(at);
  const along = v128.load_splat<f32>(s);
  let slope = v128.load(at + planeBytes);
  if (terms == 3) slope = f32x4.add(slope, f32x4.mul(along, v128.load(at + 2 * planeBytes)));
  return f32x4.add(v128.load(at), f32x4.mul(along, slope));
}

function outerSpline(x: v128): v128 {
  return f32x4.mul(f32x4.mul(x, x), f32x4.mul(x, f32x4.splat(1.0 / 6)));
}

function innerSpline(x: v128): v128 {
  return f32x4.add(
    f32x4.mul(f32x4.mul(x, x), f32x4.sub(f32x4.mul(x, f32x4.splat(0.5)), f32x4.splat(1))),
    f32x4.splat(2.0 / 3),
  );
}

/** `planes` holds the float32 coefficients of each power of s in turn. */
export function evaluateSpline(
  u: usize,
  s: usize,
  count: i32,
  origin: f64,
  spacing: f64,
  intervals: i32,
  terms: i32,
  planes: usize,
  out: usize,
): void {
  const planeBytes = (intervals + 3) << 2;
  const perUnit = 1 / spacing;
  const lastKnot = f64x2.splat(f64(intervals - 1));
  for (let offset = 0; offset < count << 2; offset += 16) {
    const at = v128.load(u + offset);
    const low = inline.always(positionOf(widenLow(at), origin, perUnit, intervals));
    const high = inline.always(positionOf(widenHigh(at), origin, perUnit, intervals));
    const lowKnots = f64x2.pmin(f64x2.floor(low), lastKnot);
    const highKnots = f64x2.pmin(f64x2.floor(high), lastKnot);
    const t = narrow(f64x2.sub(low, lowKnots), f64x2.sub(high, highKnots));
    const knots = v128.shuffle<f64>(
      i32x4.trunc_sat_f64x2_s_zero(lowKnots),
      i32x4.trunc_sat_f64x2_s_zero(highKnots),
      0,
      2,
    );
    const rows = i32x4.add(i32x4.shl(knots, 2), i32x4.splat(i32(planes)));
    const a = inline.always(coefficientsAt(i32x4.extract_lane(rows, 0), planeBytes, terms, s + offset));
    const b = inline.always(coefficientsAt(i32x4.extract_lane(rows, 1), planeBytes, terms, s + offset + 4));
    const c = inline.always(coefficientsAt(i32x4.extract_lane(rows, 2), planeBytes, terms, s + offset + 8));
    const d = inline.always(coefficientsAt(i32x4.extract_lane(rows, 3), planeBytes, terms, s + offset + 12));
    // Transposed, so that each vector holds one spline's coefficient for the four pixels.
    const ab01 = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
    const cd01 = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
    const ab23 = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
    const cd23 = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
    const rest = f32x4.sub(f32x4.splat(1), t);
    const term0 = f32x4.mul(v128.shuffle<f64>(ab01, cd01, 0, 2), outerSpline(rest));
    const term1 = f32x4.mul(v128.shuffle<f64>(ab01, cd01, 1, 3), innerSpline(t));
    const term2 = f32x4.mul(v128.shuffle<f64>(ab23, cd23, 0, 2), innerSpline(rest));
    const term3 = f32x4.mul(v128.shuffle<f64>(ab23, cd23, 1, 3), outerSpline(t));
    v128.store(out + offset, nanUnless(f32x4.add(f32x4.add(term0, term3), f32x4.add(term1, term2)), f32x4.eq(at, at)));
  }
}
