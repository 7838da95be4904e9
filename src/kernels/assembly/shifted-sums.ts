/** Appends `place << 8 | sum` for each of sixteen sums that reaches `least`, and returns the new number of hits. */
function noteHits(sums: usize, first: i32, count: i32, least: v128, hits: usize, found: i32): i32 {
  for (let lanes = i8x16.bitmask(i8x16.ge_u(v128.load(sums + first), least)); lanes != 0; lanes &= lanes - 1) {
    const place = first + ctz(lanes);
    if (place < count) store<i32>(hits + 4 * found++, (place << 8) | load<u8>(sums + place));
  }
  return found;
}

/** Sums the bytes at `place + offset` over the offsets, for 64 places at once. Returns how many sums reach `least`. */
export function shiftedSums(
  bytes: usize,
  offsets: usize,
  terms: i32,
  count: i32,
  least: i32,
  sums: usize,
  hits: usize,
): i32 {
  const bar = i8x16.splat(<i8>least);
  let found = 0;
  for (let place = 0; place < count; place += 64) {
    let a = i8x16.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let term = 0; term < terms; term++) {
      const from = bytes + place + load<i32>(offsets + 4 * term);
      a = i8x16.add(a, v128.load(from));
      b = i8x16.add(b, v128.load(from, 16));
      c = i8x16.add(c, v128.load(from, 32));
      d = i8x16.add(d, v128.load(from, 48));
    }
    v128.store(sums + place, a);
    v128.store(sums + place, b, 16);
    v128.store(sums + place, c, 32);
    v128.store(sums + place, d, 48);
    if (!v128.any_true(i8x16.ge_u(i8x16.max_u(i8x16.max_u(a, b), i8x16.max_u(c, d)), bar))) continue;
    for (let first = place; first < place + 64; first += 16) found = noteHits(sums, first, count, bar, hits, found);
  }
  return found;
}
