import { gather, nanUnless } from './lanes';

function resampleRow(
  data: usize,
  variance: usize,
  width: i32,
  edges: usize,
  outWidth: i32,
  out: usize,
  outVariance: usize,
): void {
  const half = f32x4.splat(0.5);
  const lastOffset = i32x4.splat((width - 1) << 2);
  for (let bin = 0; bin < outWidth; bin += 4) {
    const from = v128.load(edges + (bin << 2));
    const to = v128.load(edges + (bin << 2), 4);
    let low = f32x4.pmin(from, to);
    let high = f32x4.pmax(to, from);
    const inRow = i32x4.gt_s(i32x4.splat(outWidth - bin), i32x4(0, 1, 2, 3));
    const inside = v128.and(
      inRow,
      v128.and(f32x4.ge(low, f32x4.splat(-0.5)), f32x4.le(high, f32x4.splat(f32(width) - 0.5))),
    );
    low = v128.and(low, inside);
    high = v128.and(high, inside);
    const pixel = f32x4.floor(f32x4.add(low, half));
    let offsets = i32x4.shl(i32x4.trunc_sat_f32x4_s(pixel), 2);
    let boundary = f32x4.add(pixel, half);
    let flux = f32x4.splat(0);
    let spread = flux;
    do {
      const reached = f32x4.pmin(high, boundary);
      const share = f32x4.sub(reached, low);
      const overlaps = f32x4.gt(share, f32x4.splat(0));
      offsets = i32x4.min_s(offsets, lastOffset);
      flux = f32x4.add(flux, v128.and(f32x4.mul(share, inline.always(gather(data, offsets))), overlaps));
      if (variance) {
        const term = f32x4.mul(f32x4.mul(share, share), inline.always(gather(variance, offsets)));
        spread = f32x4.add(spread, v128.and(term, overlaps));
      }
      low = reached;
      boundary = f32x4.add(boundary, f32x4.splat(1));
      offsets = i32x4.add(offsets, i32x4.splat(4));
    } while (v128.any_true(f32x4.lt(low, high)));
    v128.store(out + (bin << 2), nanUnless(flux, inside));
    if (variance) v128.store(outVariance + (bin << 2), nanUnless(spread, inside));
  }
}

/** `variance` is a null pointer when there is none. */
export function resample(
  data: usize,
  variance: usize,
  width: i32,
  rows: i32,
  edges: usize,
  outWidth: i32,
  out: usize,
  outVariance: usize,
): void {
  for (let row = 0; row < rows; row++) {
    const from = (row * width) << 2;
    const to = (row * outWidth) << 2;
    resampleRow(
      data + from,
      variance ? variance + from : 0,
      width,
      edges + to + (row << 2),
      outWidth,
      out + to,
      outVariance + to,
    );
  }
}
