/** `rows` is a multiple of four. Up to three rows past the end of `out` are written when `width` is not. */
export function transpose(source: usize, out: usize, width: i32, rows: i32): void {
  const inStep = width << 2;
  const outStep = rows << 2;
  for (let left = 0; left < width; left += 16) {
    const right = min(width, left + 16);
    for (let y = 0; y < rows; y += 4) {
      for (let x = left; x < right; x += 4) {
        const from = source + y * inStep + (x << 2);
        const to = out + x * outStep + (y << 2);
        const a = v128.load(from);
        const b = v128.load(from + inStep);
        const c = v128.load(from + 2 * inStep);
        const d = v128.load(from + 3 * inStep);
        const lowAb = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
        const lowCd = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
        const highAb = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
        const highCd = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
        v128.store(to, v128.shuffle<f64>(lowAb, lowCd, 0, 2));
        v128.store(to + outStep, v128.shuffle<f64>(lowAb, lowCd, 1, 3));
        v128.store(to + 2 * outStep, v128.shuffle<f64>(highAb, highCd, 0, 2));
        v128.store(to + 3 * outStep, v128.shuffle<f64>(highAb, highCd, 1, 3));
      }
    }
  }
}
