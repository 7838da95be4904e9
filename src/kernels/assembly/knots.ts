/** The position in intervals, held inside the grid; zero for NaN. */
export function positionOf(u: v128, origin: f64, perUnit: f64, intervals: i32): v128 {
  const position = f64x2.mul(f64x2.sub(u, f64x2.splat(origin)), f64x2.splat(perUnit));
  return f64x2.pmin(f64x2.pmax(f64x2.splat(0), position), f64x2.splat(f64(intervals)));
}

/** The knot at which the interval of a position starts. */
export function knotOf(position: v128, intervals: i32): v128 {
  return f64x2.pmin(f64x2.floor(position), f64x2.splat(f64(intervals - 1)));
}

/** Four knots as integers. Adding 2^52 leaves each in its low word, which is quicker than converting. */
export function wholeNumbers(low: v128, high: v128): v128 {
  const shift = f64x2.splat(4503599627370496.0);
  return v128.shuffle<i32>(f64x2.add(low, shift), f64x2.add(high, shift), 0, 2, 4, 6);
}
