// Medians of large windows: a tile is sorted once, and the window is a set of ranks, one bit each.

const MISSING_KEY: u32 = 0xffffffff;
const HISTOGRAM_BYTES = 4 * 256 * 4;

// The window: how many finite values it holds, and how many of them rank below the word of bits at `cursor`.
let count = 0;
let below = 0;
let cursor = 0;

/** An integer that sorts as the value does, with missing values last. */
function keyOf(value: f32): u32 {
  const bits = reinterpret<i32>(value);
  return abs(value) < Infinity ? u32(bits ^ ((bits >> 31) | 0x80000000)) : MISSING_KEY;
}

function valueOf(key: u32): f32 {
  return reinterpret<f32>(key ^ (u32(i32(~key) >> 31) | 0x80000000));
}

function increment(at: usize): i32 {
  const before = load<i32>(at);
  store<i32>(at, before + 1);
  return before;
}

/** One stable pass of a radix sort of (key, offset) pairs. */
function sortByDigit(from: usize, to: usize, pixels: i32, histogram: usize, digit: i32): void {
  for (let k = 0, start = 0; k < 256; k++) {
    const size = load<i32>(histogram + (k << 2));
    store<i32>(histogram + (k << 2), start);
    start += size;
  }
  for (let at = from; at < from + (pixels << 3); at += 8) {
    store<u64>(to + (increment(histogram + (i32(load<u8>(at + digit)) << 2)) << 3), load<u64>(at));
  }
}

/** Replaces each pixel by its rank, leaves the sorted keys in `pairs`, and returns how many are finite. */
function rankPixels(tile: usize, pixels: i32, pairs: usize, spare: usize, histograms: usize): i32 {
  memory.fill(histograms, 0, HISTOGRAM_BYTES);
  let finite = 0;
  for (let i = 0; i < pixels; i++) {
    const key = keyOf(load<f32>(tile + (i << 2)));
    finite += i32(key != MISSING_KEY);
    store<u64>(pairs + (i << 3), u64(key) | (u64(i) << 34));
    for (let digit = 0; digit < 4; digit++)
      increment(histograms + (digit << 10) + (((key >> (digit << 3)) & 255) << 2));
  }
  for (let digit = 0; digit < 4; digit++) {
    sortByDigit(digit & 1 ? spare : pairs, digit & 1 ? pairs : spare, pixels, histograms + (digit << 10), digit);
  }
  for (let rank = 0; rank < pixels; rank++) store<i32>(tile + load<i32>(pairs + (rank << 3), 4), rank);
  return finite;
}

/** Adds a line of pixels to the window (`sign` 1) or takes it out (-1). */
function toggleLine(at: usize, stride: i32, pixels: i32, sign: i32, bits: usize, finite: i32): void {
  const pivot = cursor << 6;
  let present = 0;
  let lower = 0;
  for (let k = 0; k < pixels; k++, at += stride) {
    const rank = load<i32>(at);
    if (rank >= finite) continue;
    const word = bits + ((rank >> 6) << 3);
    store<u64>(word, load<u64>(word) ^ (u64(1) << u64(rank)));
    present++;
    lower += i32(rank < pivot);
  }
  count += sign * present;
  below += sign * lower;
}

/** The value of the window that has `order` others below it. */
function valueOfOrder(order: i32, bits: usize, pairs: usize): f32 {
  let at = cursor;
  let passed = below;
  while (passed > order) passed -= i32(popcnt(load<u64>(bits + (--at << 3))));
  let word = load<u64>(bits + (at << 3));
  while (passed + i32(popcnt(word)) <= order) {
    passed += i32(popcnt(word));
    word = load<u64>(bits + (++at << 3));
  }
  cursor = at;
  below = passed;
  for (; passed < order; passed++) word &= word - 1;
  return valueOf(load<u32>(pairs + (((at << 6) + i32(ctz(word))) << 3)));
}

function windowMedian(bits: usize, pairs: usize): f32 {
  if (count == 0) return NaN;
  const lower = valueOfOrder((count - 1) >> 1, bits, pairs);
  return count & 1 ? lower : lower * 0.5 + valueOfOrder(count >> 1, bits, pairs) * 0.5;
}

/** Takes the arguments of `slidingMedian`. `scratch` has room for the histograms and 17 bytes for each pixel. */
export function rankMedian(
  tile: usize,
  out: usize,
  scratch: usize,
  along: i32,
  across: i32,
  steps: i32,
  tracks: i32,
  length: i32,
  breadth: i32,
  pixels: i32,
): void {
  const pairs = scratch + HISTOGRAM_BYTES;
  const spare = pairs + (pixels << 3);
  const bits = spare + (pixels << 3);
  const finite = rankPixels(tile, pixels, pairs, spare, scratch);
  memory.fill(bits, 0, (pixels >> 3) + 8);
  count = below = cursor = 0;
  for (let k = 0; k < breadth - 1; k++) toggleLine(tile + k * across, along, length, 1, bits, finite);
  // The window snakes, up one track and down the next, so it is never built again.
  let corner = 0;
  for (let track = 0; track < tracks; track++, corner += across) {
    toggleLine(tile + corner + (breadth - 1) * across, along, length, 1, bits, finite);
    const move = track & 1 ? -along : along;
    const trailing = track & 1 ? (length - 1) * along : 0;
    for (let step = 1; ; step++, corner += move) {
      store<f32>(out + corner, windowMedian(bits, pairs));
      if (step == steps) break;
      inline.always(toggleLine(tile + corner + trailing, across, breadth, -1, bits, finite));
      inline.always(toggleLine(tile + corner + trailing + length * move, across, breadth, 1, bits, finite));
    }
    toggleLine(tile + corner, along, length, -1, bits, finite);
  }
}
