function swapHalves(values: v128): v128 {
  return v128.shuffle<f32>(values, values, 2, 3, 0, 1);
}

function swapNeighbours(values: v128): v128 {
  return v128.shuffle<f32>(values, values, 1, 0, 3, 2);
}

/** The least and greatest number in each block of each row. `block` is a multiple of four, and a row's last may be short. */
export function blockExtremes(pixels: usize, width: i32, rows: i32, block: i32, lows: usize, highs: usize): void {
  for (let y = 0, at = 0; y < rows; y++) {
    const row = pixels + ((y * width) << 2);
    for (let left = 0; left < width; left += block, at += 4) {
      const right = min(width, left + block);
      let low = f32x4.splat(Infinity);
      let high = f32x4.splat(-Infinity);
      let x = left;
      for (; x + 4 <= right; x += 4) {
        const values = v128.load(row + (x << 2));
        low = f32x4.pmin(low, values);
        high = f32x4.pmax(high, values);
      }
      for (; x < right; x++) {
        const value = v128.load_splat<f32>(row + (x << 2));
        low = f32x4.pmin(low, value);
        high = f32x4.pmax(high, value);
      }
      low = f32x4.pmin(low, swapHalves(low));
      high = f32x4.pmax(high, swapHalves(high));
      v128.store_lane<f32>(lows + at, f32x4.pmin(low, swapNeighbours(low)), 0);
      v128.store_lane<f32>(highs + at, f32x4.pmax(high, swapNeighbours(high)), 0);
    }
  }
}
