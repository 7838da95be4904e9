import { highHalf, nanUnless, narrow, widenHigh, widenLow } from './lanes';

const TWO_TO_63: f64 = 9223372036854775808.0;

function loadBigEndian32(at: usize): v128 {
  const bytes = v128.load(at);
  return i8x16.shuffle(bytes, bytes, 3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
}

function loadBigEndian64(at: usize): v128 {
  const bytes = v128.load(at);
  return i8x16.shuffle(bytes, bytes, 7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8);
}

function loadIntegers(source: usize, index: i32, bitpix: i32): v128 {
  if (bitpix == 16) {
    const bytes = v128.load_zero<u64>(source + (index << 1));
    return i32x4.shr_s(i8x16.shuffle(bytes, bytes, 1, 1, 1, 0, 3, 3, 3, 2, 5, 5, 5, 4, 7, 7, 7, 6), 16);
  }
  if (bitpix == 32) return loadBigEndian32(source + (index << 2));
  return i32x4.extend_low_i16x8_u(v128.load_ext<u8>(source + index));
}

function scaled(low: v128, high: v128, scale: f64, zero: f64): v128 {
  const factor = f64x2.splat(scale);
  const offset = f64x2.splat(zero);
  return narrow(f64x2.add(f64x2.mul(low, factor), offset), f64x2.add(f64x2.mul(high, factor), offset));
}

function convertIntegers(
  source: usize,
  out: usize,
  count: i32,
  scale: f64,
  zero: f64,
  blank: f64,
  bitpix: i32,
  exactInSingle: bool,
): void {
  const blanks = i32x4.splat(i32(blank));
  const noBlank = i32x4.splat(f64(i32(blank)) == blank ? 0 : -1);
  const offset = f32x4.splat(f32(zero));
  for (let i = 0; i < count; i += 4) {
    const raw = inline.always(loadIntegers(source, i, bitpix));
    const values = exactInSingle
      ? f32x4.add(f32x4.convert_i32x4_s(raw), offset)
      : inline.always(scaled(f64x2.convert_low_i32x4_s(raw), f64x2.convert_low_i32x4_s(highHalf(raw)), scale, zero));
    v128.store(out + (i << 2), nanUnless(values, v128.or(i32x4.ne(raw, blanks), noBlank)));
  }
}

/** BITPIX 8, 16 and 32. A `blank` of NaN matches nothing. */
export function decodeIntegers(
  source: usize,
  out: usize,
  count: i32,
  scale: f64,
  zero: f64,
  blank: f64,
  bitpix: i32,
): void {
  // Nearly every raw frame is of the first kind, so it gets a loop without branches.
  if (bitpix == 16 && scale == 1 && f64(f32(zero)) == zero)
    inline.always(convertIntegers(source, out, count, 1, zero, blank, 16, true));
  else convertIntegers(source, out, count, scale, zero, blank, bitpix, false);
}

export function decodeLongs(source: usize, out: usize, count: i32, scale: f64, zero: f64, blank: f64): void {
  const hasBlank = abs(blank) <= TWO_TO_63;
  // Adding 2^63 in floating point would wipe out small unsigned values.
  const unsigned = scale == 1 && zero == TWO_TO_63;
  for (let i = 0; i < count; i++) {
    const raw = bswap<i64>(load<i64>(source + (i << 3)));
    const value = unsigned ? f64(u64(raw ^ i64.MIN_VALUE)) : f64(raw) * scale + zero;
    store<f32>(out + (i << 2), hasBlank && raw == i64(blank) ? NaN : f32(value));
  }
}

export function decodeFloats(source: usize, out: usize, count: i32, scale: f64, zero: f64): void {
  if (scale == 1 && zero == 0) return swapWords(source, out, count);
  for (let i = 0; i < count; i += 4) {
    const raw = loadBigEndian32(source + (i << 2));
    v128.store(out + (i << 2), inline.always(scaled(widenLow(raw), widenHigh(raw), scale, zero)));
  }
}

export function decodeDoubles(source: usize, out: usize, count: i32, scale: f64, zero: f64): void {
  for (let i = 0; i < count; i += 4) {
    const at = source + (i << 3);
    v128.store(out + (i << 2), inline.always(scaled(loadBigEndian64(at), loadBigEndian64(at + 16), scale, zero)));
  }
}

/** Returns the plain sum of the words as they came, exact for up to 2^21 of them. */
export function swapWords(source: usize, out: usize, count: i32): f64 {
  v128.store(source + (count << 2), i32x4.splat(0));
  let total = i64x2.splat(0);
  for (let i = 0; i < count << 2; i += 16) {
    const words = v128.load(source + i);
    total = i64x2.add(total, i64x2.add(i64x2.extend_low_i32x4_u(words), i64x2.extend_high_i32x4_u(words)));
    v128.store(out + i, loadBigEndian32(source + i));
  }
  return f64(i64x2.extract_lane(total, 0) + i64x2.extract_lane(total, 1));
}

/** The plain sum of big-endian words, exact for up to 2^21 of them. A last partial word is padded with zeros. */
export function sumWords(source: usize, bytes: i32): f64 {
  v128.store(source + bytes, i32x4.splat(0));
  let low = i64x2.splat(0);
  let high = low;
  for (let i = 0; i < bytes; i += 16) {
    const words = loadBigEndian32(source + i);
    low = i64x2.add(low, i64x2.extend_low_i32x4_u(words));
    high = i64x2.add(high, i64x2.extend_high_i32x4_u(words));
  }
  const total = i64x2.add(low, high);
  return f64(i64x2.extract_lane(total, 0) + i64x2.extract_lane(total, 1));
}
