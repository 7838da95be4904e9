import { narrow, widenHigh, widenLow } from './lanes';

// A pattern is a level for each column, plus an offset for each run of `tile` pixels in a row. Rows are `pitch` apart,
// and both that and `tile` are multiples of four.

function limited(values: v128, level: v128, reach: v128): v128 {
  const departure = f64x2.sub(values, level);
  const clamped = f64x2.pmax(f64x2.pmin(departure, reach), f64x2.neg(reach));
  return v128.and(clamped, f64x2.eq(departure, departure));
}

/** The pixels that pad a row must be NaN. */
export function sumDepartures(
  data: usize,
  pitch: i32,
  rows: i32,
  tile: i32,
  level: f64,
  reach: f64,
  ofColumn: usize,
  ofRun: usize,
): void {
  const levels = f64x2.splat(level);
  const reaches = f64x2.splat(reach);
  for (let y = 0; y < rows; y++) {
    for (let left = 0; left < pitch; left += tile, ofRun += 8) {
      let total = f64x2.splat(0);
      for (let x = left; x < min(pitch, left + tile); x += 4) {
        const values = v128.load(data + ((y * pitch + x) << 2));
        const low = inline.always(limited(widenLow(values), levels, reaches));
        const high = inline.always(limited(widenHigh(values), levels, reaches));
        const sums = ofColumn + (x << 3);
        v128.store(sums, f64x2.add(v128.load(sums), low));
        v128.store(sums, f64x2.add(v128.load(sums, 16), high), 16);
        total = f64x2.add(total, f64x2.add(low, high));
      }
      store<f64>(ofRun, f64x2.extract_lane(total, 0) + f64x2.extract_lane(total, 1));
    }
  }
}

export function shrinkDepartures(
  data: usize,
  variance: usize,
  pitch: i32,
  rows: i32,
  tile: i32,
  ofColumn: usize,
  ofRun: usize,
  dropped: f64,
  varianceShare: f64,
  outlier: f64,
): void {
  const drop = f64x2.splat(dropped);
  const share = f64x2.splat(varianceShare);
  const limit = f64x2.splat(outlier);
  for (let y = 0; y < rows; y++) {
    for (let left = 0; left < pitch; left += tile, ofRun += 8) {
      const offset = v128.load_splat<f64>(ofRun);
      for (let x = left; x < min(pitch, left + tile); x += 4) {
        const at = (y * pitch + x) << 2;
        const values = v128.load(data + at);
        const spread = v128.load(variance + at);
        const low = f64x2.sub(f64x2.sub(widenLow(values), v128.load(ofColumn + (x << 3))), offset);
        const high = f64x2.sub(f64x2.sub(widenHigh(values), v128.load(ofColumn + (x << 3), 16)), offset);
        const lowUsual = f64x2.lt(f64x2.mul(low, low), f64x2.mul(limit, widenLow(spread)));
        const highUsual = f64x2.lt(f64x2.mul(high, high), f64x2.mul(limit, widenHigh(spread)));
        const usual = v128.shuffle<u32>(lowUsual, highUsual, 0, 2, 4, 6);
        const drawn = narrow(
          f64x2.sub(widenLow(values), f64x2.mul(drop, low)),
          f64x2.sub(widenHigh(values), f64x2.mul(drop, high)),
        );
        const less = narrow(f64x2.mul(widenLow(spread), share), f64x2.mul(widenHigh(spread), share));
        v128.store(data + at, v128.bitselect(drawn, values, usual));
        v128.store(variance + at, v128.bitselect(less, spread, usual));
      }
    }
  }
}
