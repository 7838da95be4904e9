import { narrow, widenHigh, widenLow } from './lanes';
import { transpose } from './transpose';

function levelRow(pixels: usize, width: i32, ofColumn: usize, ofRow: f64, scale: f64, limit: f32): bool {
  const common = f64x2.splat(ofRow);
  const factor = f64x2.splat(scale);
  let usual = i32x4.splat(-1);
  for (let x = 0; x < width; x += 4) {
    const values = v128.load(pixels + (x << 2));
    const low = f64x2.sub(f64x2.sub(widenLow(values), v128.load(ofColumn + (x << 3))), common);
    const high = f64x2.sub(f64x2.sub(widenHigh(values), v128.load(ofColumn + (x << 3), 16)), common);
    v128.store(pixels + (x << 2), narrow(f64x2.mul(low, factor), f64x2.mul(high, factor)));
    usual = v128.and(usual, v128.and(f32x4.lt(values, f32x4.splat(limit)), f32x4.gt(values, f32x4.splat(-Infinity))));
  }
  return i32x4.all_true(usual);
}

/**
 * Works in place on rows whose `width` is a multiple of four, and marks in `unusual` those with a pixel that is not
 * finite or reaches `limit`. Unless `turned` is a null pointer, it gets the transpose, with `paddedRows` in a line.
 */
export function level(
  pixels: usize,
  width: i32,
  rows: i32,
  ofColumn: usize,
  ofRow: usize,
  scale: f64,
  limit: f32,
  unusual: usize,
  turned: usize,
  paddedRows: i32,
): void {
  for (let y = 0; y < rows; y++) {
    const usual = levelRow(pixels + ((y * width) << 2), width, ofColumn, load<f64>(ofRow + (y << 3)), scale, limit);
    store<u8>(unusual + y, usual ? 0 : 1);
  }
  if (turned) transpose(pixels, turned, width, paddedRows);
}
