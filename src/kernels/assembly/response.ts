/** See `divideByLight` in ../response.ts. */
export function divideByLight(
  shot: usize,
  lamp: usize,
  transmission: usize,
  data: usize,
  floor: usize,
  mask: usize,
  count: i32,
  prior: f32,
  scatteredLight: f32,
  illumination: bool,
  lowest: f32,
  highest: f32,
  lowFlag: i32,
  highFlag: i32,
): void {
  const zero = f32x4.splat(0);
  const one = f32x4.splat(1);
  const least = f32x4.splat(0.02);
  const priors = f32x4.splat(prior);
  for (let i = 0; i < count << 2; i += 16) {
    const passed = v128.load(transmission + i);
    const model = f32x4.mul(v128.load(lamp + i), passed);
    const seen = v128.and(i32x4.eq(v128.load_ext<u16>(mask + (i >> 1)), zero), f32x4.gt(model, zero));
    const variance = f32x4.add(v128.load(floor + i), f32x4.mul(v128.load(shot + i), model));
    const noise = v128.bitselect(f32x4.div(variance, f32x4.mul(model, model)), f32x4.splat(Infinity), seen);
    const departure = v128.and(f32x4.div(f32x4.sub(v128.load(data + i), model), model), seen);
    const reach = f32x4.mul(f32x4.splat(4.5), f32x4.sqrt(f32x4.add(noise, priors)));
    const isClear = v128.and(f32x4.lt(noise, f32x4.splat(0.01)), f32x4.gt(model, f32x4.splat(scatteredLight)));
    const defect = v128.and(isClear, f32x4.gt(f32x4.abs(departure), reach));
    const belief = f32x4.div(priors, f32x4.add(priors, noise));
    const believed = f32x4.mul(belief, f32x4.pmin(f32x4.pmax(departure, f32x4.neg(reach)), reach));
    const pixel = f32x4.add(one, v128.bitselect(departure, believed, defect));
    const slit = illumination ? f32x4.pmax(passed, least) : one;
    const left = v128.bitselect(noise, f32x4.mul(f32x4.sub(one, belief), priors), defect);
    v128.store(data + i, f32x4.mul(f32x4.pmax(pixel, least), slit));
    v128.store(floor + i, f32x4.mul(left, f32x4.mul(slit, slit)));
    const low = v128.or(f32x4.lt(pixel, f32x4.splat(lowest)), f32x4.lt(passed, f32x4.splat(lowest)));
    const high = v128.and(f32x4.gt(pixel, f32x4.splat(highest)), i32x4.splat(highFlag));
    const flags = v128.bitselect(i32x4.splat(lowFlag), high, low);
    v128.store_lane<u64>(mask + (i >> 1), i16x8.narrow_i32x4_u(flags, flags), 0);
  }
}
