import { narrow, widenHigh, widenLow } from './lanes';

// Each works in place on its first array, and rounds once to float32, as a plain loop would.

export function addScaled(total: usize, values: usize, count: i32, factor: f64): void {
  const scale = f64x2.splat(factor);
  for (let i = 0; i < count << 2; i += 16) {
    const sums = v128.load(total + i);
    const terms = v128.load(values + i);
    const low = f64x2.add(widenLow(sums), f64x2.mul(scale, widenLow(terms)));
    v128.store(total + i, narrow(low, f64x2.add(widenHigh(sums), f64x2.mul(scale, widenHigh(terms)))));
  }
}

export function addShotNoise(floor: usize, data: usize, count: i32, gain: f64, factor: f64): void {
  const gains = f64x2.splat(gain);
  const scale = f64x2.splat(factor);
  for (let i = 0; i < count << 2; i += 16) {
    const least = v128.load(floor + i);
    const values = v128.load(data + i);
    const light = v128.and(values, f32x4.gt(values, f32x4.splat(0)));
    const low = f64x2.add(widenLow(least), f64x2.div(widenLow(light), gains));
    const high = f64x2.add(widenHigh(least), f64x2.div(widenHigh(light), gains));
    v128.store(floor + i, narrow(f64x2.mul(scale, low), f64x2.mul(scale, high)));
  }
}

export function squareRoots(values: usize, count: i32): void {
  for (let i = 0; i < count << 2; i += 16) v128.store(values + i, f32x4.sqrt(v128.load(values + i)));
}

export function squares(values: usize, count: i32): void {
  for (let i = 0; i < count << 2; i += 16) {
    const four = v128.load(values + i);
    v128.store(values + i, f32x4.mul(four, four));
  }
}

/** `terms` are float64, from the constant up, in `(value - centre) / scale`. */
export function evaluatePowers(values: usize, count: i32, terms: usize, degree: i32, centre: f64, scale: f64): void {
  const origin = f64x2.splat(centre);
  const inverse = f64x2.splat(1 / scale);
  for (let i = 0; i < count << 2; i += 16) {
    const four = v128.load(values + i);
    const lowT = f64x2.mul(f64x2.sub(widenLow(four), origin), inverse);
    const highT = f64x2.mul(f64x2.sub(widenHigh(four), origin), inverse);
    let low = f64x2.splat(0);
    let high = low;
    for (let k = degree; k >= 0; k--) {
      const term = v128.load_splat<f64>(terms + (k << 3));
      low = f64x2.add(f64x2.mul(low, lowT), term);
      high = f64x2.add(f64x2.mul(high, highT), term);
    }
    v128.store(values + i, narrow(low, high));
  }
}

export function scaleWithErrors(data: usize, floor: usize, count: i32, gain: f32, scale: f32): void {
  const factor = f32x4.splat(scale);
  for (let i = 0; i < count << 2; i += 16) {
    const values = v128.load(data + i);
    const shot = f32x4.div(v128.and(values, f32x4.gt(values, f32x4.splat(0))), f32x4.splat(gain));
    v128.store(floor + i, f32x4.mul(factor, f32x4.sqrt(f32x4.add(v128.load(floor + i), shot))));
    v128.store(data + i, f32x4.mul(factor, values));
  }
}
