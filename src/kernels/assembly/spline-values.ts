import { knotOf, positionOf, wholeNumbers } from './knots';
import { nanUnless, narrow, widenHigh, widenLow } from './lanes';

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
  for (let offset = 0; offset < count << 2; offset += 16) {
    const at = v128.load(u + offset);
    const low = inline.always(positionOf(widenLow(at), origin, 1 / spacing, intervals));
    const high = inline.always(positionOf(widenHigh(at), origin, 1 / spacing, intervals));
    const lowKnots = knotOf(low, intervals);
    const highKnots = knotOf(high, intervals);
    const t = narrow(f64x2.sub(low, lowKnots), f64x2.sub(high, highKnots));
    const knots = wholeNumbers(lowKnots, highKnots);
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
