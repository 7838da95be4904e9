function floatAt(values: usize, index: i32): f64 {
  return load<f32>(values + (index << 2));
}

function positive(value: f64): f64 {
  return value > 0 ? value : 0;
}

/** `others` may be absent. `done` counts the columns of earlier tasks. */
export function fillBand(
  origins: usize,
  steps: usize,
  centres: usize,
  data: usize,
  floor: usize,
  shot: usize,
  mask: usize,
  sky: usize,
  others: usize,
  s: usize,
  value: usize,
  background: usize,
  bandShot: usize,
  index: usize,
  done: usize,
  columns: i32,
  rows: i32,
  span: i32,
  noiseScale: f64,
): void {
  const earlier = i32(load<f64>(done)) * rows;
  for (let column = 0; column < columns; column++) {
    const origin = load<f64>(origins + (column << 3));
    const step = load<f64>(steps + (column << 3));
    const centre = min(max((load<f64>(centres + (column << 3)) - origin) / step, f64(-span)), f64(rows + span));
    const first = i32(Math.floor(centre + 0.5)) - (span >> 1);
    for (let row = first, at = (column * span) << 2; row < first + span; row++, at += 4) {
      const i = column * rows + row;
      const isInside = u32(row) < u32(rows);
      store<f32>(s + at, f32(origin + f64(row) * step));
      store<i32>(index + at, isInside ? earlier + i : -1);
      if (!isInside || load<u16>(mask + (i << 1)) != 0) {
        store<f32>(value + at, 0);
        store<f32>(bandShot + at, 0);
        store<f32>(background + at, Infinity);
        continue;
      }
      const level = floatAt(sky, i);
      const light = others ? floatAt(others, i) : 0;
      const perAdu = floatAt(shot, i);
      store<f32>(value + at, f32(floatAt(data, i) - level - light));
      store<f32>(bandShot + at, f32(perAdu));
      store<f32>(
        background + at,
        f32(noiseScale * (floatAt(floor, i) + perAdu * positive(level)) + perAdu * positive(light)),
      );
    }
  }
  store<f64>(done, load<f64>(done) + f64(columns));
}

export function addBand(
  index: usize,
  profile: usize,
  fluxes: usize,
  light: usize,
  done: usize,
  columns: i32,
  rows: i32,
  span: i32,
  factor: f64,
): void {
  const earlier = i32(load<f64>(done)) * rows;
  for (let column = 0; column < columns; column++) {
    const flux = factor * load<f64>(fluxes + (column << 3));
    for (let k = column * span, end = k + span; k < end; k++) {
      const i = load<i32>(index + (k << 2)) - earlier;
      if (u32(i) < u32(columns * rows))
        store<f32>(light + (i << 2), f32(floatAt(light, i) + flux * floatAt(profile, k)));
    }
  }
  store<f64>(done, load<f64>(done) + f64(columns));
}
