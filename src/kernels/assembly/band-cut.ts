import { narrow, widenHigh, widenLow } from './lanes';

function middle(a: v128, b: v128, c: v128): v128 {
  return f32x4.max(f32x4.min(a, b), f32x4.min(f32x4.max(a, b), c));
}

function middleAt(at: usize, apart: i32): v128 {
  return inline.always(middle(v128.load(at), v128.load(at + apart), v128.load(at + 2 * apart)));
}

/** `lines` holds 27 lines of `length` values, one after another. */
export function bandCut(lines: usize, length: i32, cut: usize): void {
  const line = length << 2;
  const three = f64x2.splat(3);
  for (let i = 0; i < line; i += 16) {
    let total = f32x4.splat(0);
    for (let at = lines + i, end = at + 3 * line; at < end; at += line) {
      const median = middle(
        middleAt(at, 9 * line),
        middleAt(at + 3 * line, 9 * line),
        middleAt(at + 6 * line, 9 * line),
      );
      const low = f64x2.add(widenLow(total), f64x2.div(widenLow(median), three));
      total = narrow(low, f64x2.add(widenHigh(total), f64x2.div(widenHigh(median), three)));
    }
    v128.store(cut + i, total);
  }
}
