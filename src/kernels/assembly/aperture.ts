import { nanUnless } from './lanes';
import { firstLanes, square, varianceAt } from './masked-lanes';

function greatestLane(values: v128): f32 {
  const pairs = f32x4.pmax(values, v128.shuffle<f32>(values, values, 2, 3, 0, 1));
  return max(f32x4.extract_lane(pairs, 0), f32x4.extract_lane(pairs, 1));
}

export function samplePulls(
  value: usize,
  background: usize,
  shot: usize,
  profile: usize,
  fluxes: usize,
  pulls: usize,
  noises: usize,
  worst: usize,
  columns: i32,
  span: i32,
  core: f32,
): void {
  for (let column = 0; column < columns; column++) {
    const first = (column * span) << 2;
    const flux = f32(load<f64>(fluxes + (column << 3)));
    let peaks = f32x4.splat(0);
    for (let k = 0, at = first; k < span; k += 4, at += 16)
      peaks = f32x4.pmax(peaks, v128.and(v128.load(profile + at), firstLanes(span - k)));
    const peak = inline.always(greatestLane(peaks));
    let largest = f32x4.splat(0);
    for (let k = 0, at = first; k < span; k += 4, at += 16) {
      const share = v128.load(profile + at);
      const variance = varianceAt(background, shot, at, f32x4.mul(share, f32x4.splat(flux > 0 ? flux : 0)));
      const sigma = f32x4.sqrt(variance);
      const pull = f32x4.div(f32x4.abs(f32x4.sub(v128.load(value + at), f32x4.mul(f32x4.splat(flux), share))), sigma);
      const isCore = v128.and(f32x4.ge(share, f32x4.splat(core * peak)), i32x4.splat(flux > 0 ? -1 : 0));
      const counts = v128.and(isCore, f32x4.lt(variance, f32x4.splat(Infinity)));
      v128.store(pulls + at, nanUnless(pull, counts));
      v128.store(noises + at, nanUnless(f32x4.div(sigma, f32x4.splat(flux * peak)), counts));
      largest = f32x4.pmax(largest, v128.and(square(pull), firstLanes(span - k)));
    }
    store<f32>(worst + (column << 2), inline.always(greatestLane(largest)));
  }
}

function floatAt(values: usize, index: i32): f64 {
  return load<f32>(values + (index << 2));
}

/** Writes twelve doubles for each column, in the order of `ApertureSum`. */
export function sumAperture(
  s: usize,
  value: usize,
  background: usize,
  shot: usize,
  profile: usize,
  index: usize,
  fluxes: usize,
  centres: usize,
  plain: usize,
  u: usize,
  responseVariance: usize,
  mask: usize,
  sky: usize,
  sums: usize,
  columns: i32,
  span: i32,
  rows: i32,
  radius: f64,
  optimal: bool,
  outside: i32,
  tooBright: i32,
): void {
  for (let column = 0; column < columns; column++) {
    const flux = max(0, load<f64>(fluxes + (column << 3)));
    const centre = load<f64>(centres + (column << 3));
    const isPlain = load<u8>(plain + column) != 0;
    let total: f64 = 0,
      norm = total,
      variance = total,
      gain = total,
      meanU = total,
      meanS = total,
      enclosed = total,
      lost = total,
      saturated = total,
      skyTotal = total,
      skyNorm = total;
    let causes = 0;
    // What takes an index in the whole cut-out to one among these columns; 1 until it is known.
    let shift = 1;
    for (let k = column * span, end = k + span; k < end; k++) {
      const room = radius + 0.5 - abs(floatAt(s, k) - centre);
      if (room <= 0) continue;
      const cover = room < 1 ? room : 1;
      const p = floatAt(profile, k);
      enclosed += cover * p;
      let i = load<i32>(index + (k << 2));
      let flags = outside;
      let level: f64 = 0;
      if (i >= 0) {
        if (shift > 0) shift = (column - i / rows) * rows;
        i += shift;
        flags = load<u16>(mask + (i << 1));
        level = floatAt(sky, i);
        // The sky is reported with even weights, so that its lines keep their shape whatever was flagged.
        skyTotal += cover * level * (optimal ? p : 1);
        skyNorm += cover * p * p;
      }
      const noise = floatAt(background, k) + floatAt(shot, k) * flux * p;
      if (noise == Infinity || i < 0) {
        lost += cover * p;
        if (flags & tooBright) saturated += p;
        if (p > 0.02) causes |= flags;
        continue;
      }
      const share = isPlain ? cover : (cover * p) / noise;
      const signal = level + flux * p;
      total += share * floatAt(value, k);
      norm += share * p;
      variance += share * share * (noise + floatAt(responseVariance, i) * signal * signal);
      gain += share;
      meanU += share * floatAt(u, i);
      meanS += share * floatAt(s, k);
    }
    const at = sums + 96 * column;
    v128.store(at, f64x2(total, norm));
    v128.store(at, f64x2(variance, gain), 16);
    v128.store(at, f64x2(meanU / gain, meanS / gain), 32);
    v128.store(at, f64x2(enclosed, lost), 48);
    v128.store(at, f64x2(saturated, f64(causes)), 64);
    v128.store(at, f64x2(skyTotal, skyNorm), 80);
  }
}
