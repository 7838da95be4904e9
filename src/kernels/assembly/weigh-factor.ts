/** `own` is 0 where there is no earlier estimate. The values replace `data`, and their weights `floor`. */
export function weighFactor(
  data: usize,
  floor: usize,
  shot: usize,
  mask: usize,
  s: usize,
  other: usize,
  own: usize,
  count: i32,
  reach: f32,
): void {
  const zero = f32x4.splat(0);
  for (let i = 0; i < count << 2; i += 16) {
    const light = v128.load(data + i);
    const known = v128.load(other + i);
    const expected = own ? f32x4.mul(v128.load(own + i), known) : known;
    const square = f32x4.mul(expected, expected);
    const noise = f32x4.add(v128.load(floor + i), f32x4.mul(v128.load(shot + i), expected));
    const variance = f32x4.add(noise, f32x4.mul(f32x4.splat(1e-4), square));
    const miss = own ? f32x4.sub(light, expected) : zero;
    const allowed = f32x4.add(f32x4.mul(f32x4.splat(25), variance), f32x4.mul(f32x4.splat(0.01), square));
    const unflagged = i32x4.eq(v128.load_ext<u16>(mask + (i >> 1)), zero);
    const positive = v128.and(f32x4.gt(known, zero), f32x4.gt(variance, zero));
    const inside = f32x4.le(f32x4.abs(v128.load(s + i)), f32x4.splat(reach));
    const usable = v128.and(v128.and(unflagged, positive), v128.and(inside, f32x4.lt(f32x4.mul(miss, miss), allowed)));
    v128.store(data + i, f32x4.div(light, known));
    v128.store(floor + i, v128.and(usable, f32x4.div(f32x4.mul(known, known), variance)));
  }
}
