import { narrow, widenHigh, widenLow } from './lanes';

/** Sums the pixels under each new row, weighted by their shares in it, or for a variance by the squares of those. */
export function straightenColumns(
  values: usize,
  firstRows: usize,
  lows: usize,
  highs: usize,
  lowers: usize,
  uppers: usize,
  out: usize,
  columns: i32,
  rows: i32,
  height: f64,
  length: i32,
  reversed: bool,
  isVariance: bool,
  conserveFlux: bool,
): void {
  for (let column = 0; column < columns; column++) {
    const firstRow = load<i32>(firstRows + (column << 2));
    const low = firstRow + load<i32>(lows + (column << 2));
    const high = firstRow + load<i32>(highs + (column << 2));
    const lower = load<f64>(lowers + (column << 3));
    const pitch = (load<f64>(uppers + (column << 3)) - lower) / f64(length - 1);
    const origin = values + ((column * rows - firstRow) << 2);
    let y = low;
    for (let row = 0; row < length; row++) {
      // In these coordinates pixel y spans y to y + 1.
      const from = lower + (f64(row) - 0.5) * pitch + 0.5;
      const to = from + pitch;
      const bottom = from > 0 ? from : 0;
      const top = to < height ? to : height;
      while (y < high && f64(y + 1) <= bottom) y++;
      let total: f64 = 0;
      for (let k = y; k < high && f64(k) < top; k++) {
        const share = (f64(k + 1) < top ? f64(k + 1) : top) - (f64(k) > bottom ? f64(k) : bottom);
        total += (isVariance ? share * share : share) * load<f32>(origin + (k << 2));
      }
      let scale: f64 = top > bottom ? 1 : NaN;
      if (!conserveFlux) scale /= top - bottom;
      const at = out + ((column * length + (reversed ? length - 1 - row : row)) << 2);
      store<f32>(at, f32(isVariance ? total * scale * scale : total * scale));
    }
  }
}

/** `terms` holds, for each rising power, `count` coefficients and then their slopes along x. */
export function tiltRows(alongs: usize, out: usize, u: usize, terms: usize, rows: i32, count: i32, powers: i32): void {
  for (let row = 0; row < rows; row++) {
    const along = f32x4.splat(f32(load<f64>(alongs + (row << 3))));
    for (let k = 0; k < count; k += 4) {
      let shift = f32x4.splat(0);
      let slope = shift;
      for (let power = powers - 1; power >= 0; power--) {
        const at = terms + ((2 * power * count + k) << 2);
        shift = f32x4.add(f32x4.mul(shift, along), v128.load(at));
        slope = f32x4.add(f32x4.mul(slope, along), v128.load(at + (count << 2)));
      }
      // The tilt is a function of x, not of u: one Newton step solves x = u + tilt(x).
      const step = f32x4.div(shift, f32x4.sub(f32x4.splat(1), slope));
      const low = f64x2.add(v128.load(u + (k << 3)), widenLow(step));
      v128.store(out + ((row * count + k) << 2), narrow(low, f64x2.add(v128.load(u + (k << 3), 16), widenHigh(step))));
    }
  }
}

/** Copies `values` but where `data` is NaN. */
export function copyKnown(values: usize, data: usize, into: usize, count: i32): void {
  for (let i = 0; i < count << 2; i += 16) {
    const known = f32x4.eq(v128.load(data + i), v128.load(data + i));
    v128.store(into + i, v128.bitselect(v128.load(values + i), v128.load(into + i), known));
  }
}
