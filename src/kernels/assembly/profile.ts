import { gather } from './lanes';
import { firstLanes, square, sumLanes, varianceAt } from './masked-lanes';

// The band of pixels around a trace: `span` floats for each column, and doubles for what a column has once.
// A shape is a table of `last + 1` floats from `-reach` to `reach`, and zero beyond.

function numberAt(values: usize, column: i32): f64 {
  return load<f64>(values + (column << 3));
}

function addNumber(at: usize, value: f64): void {
  store<f64>(at, load<f64>(at) + value);
}

function distanceAt(s: usize, centre: f64, fwhm: f64): v128 {
  return f32x4.mul(f32x4.sub(v128.load(s), f32x4.splat(f32(centre))), f32x4.splat(f32(1 / fwhm)));
}

function positionIn(distance: v128, last: f32, reach: f32): v128 {
  return f32x4.mul(f32x4.add(distance, f32x4.splat(reach)), f32x4.splat(last / (2 * reach)));
}

function isInside(position: v128, last: f32): v128 {
  return v128.and(f32x4.ge(position, f32x4.splat(0)), f32x4.lt(position, f32x4.splat(last)));
}

/** Adding 2^23 leaves a whole number in the low bits, which is quicker than converting. */
function offsetsOf(whole: v128): v128 {
  return i32x4.shr_u(i32x4.shl(f32x4.add(whole, f32x4.splat(8388608)), 10), 8);
}

function shapeAt(shape: usize, last: f32, reach: f32, distance: v128, wanted: v128): v128 {
  const position = inline.always(positionIn(distance, last, reach));
  const inside = v128.and(wanted, inline.always(isInside(position, last)));
  const whole = v128.and(f32x4.floor(position), inside);
  const offsets = inline.always(offsetsOf(whole));
  const below = inline.always(gather(shape, offsets));
  const rise = f32x4.sub(inline.always(gather(shape + 4, offsets)), below);
  return v128.and(f32x4.add(below, f32x4.mul(f32x4.sub(position, whole), rise)), inside);
}

function weightAt(background: usize, shot: usize, at: i32, profile: v128, flux: f64): v128 {
  const light = f32x4.mul(profile, f32x4.splat(flux > 0 ? f32(flux) : 0));
  return f32x4.div(f32x4.splat(1), inline.always(varianceAt(background, shot, at, light)));
}

export function layShape(
  s: usize,
  centres: usize,
  widths: usize,
  profile: usize,
  shape: usize,
  columns: i32,
  span: i32,
  last: f32,
  reach: f32,
): void {
  for (let column = 0; column < columns; column++) {
    const first = (column * span) << 2;
    const centre = numberAt(centres, column);
    const fwhm = numberAt(widths, column);
    let totals = f32x4.splat(0);
    for (let k = 0, at = first; k < span; k += 4, at += 16) {
      const distance = inline.always(distanceAt(s + at, centre, fwhm));
      const values = inline.always(shapeAt(shape, last, reach, distance, firstLanes(span - k)));
      v128.store(profile + at, values);
      totals = f32x4.add(totals, values);
    }
    const total = inline.always(sumLanes(totals));
    const scale = f32x4.splat(total > 1e-30 ? 1 / total : 0);
    for (let k = 0, at = first; k < span; k += 4, at += 16)
      v128.store(profile + at, f32x4.mul(v128.load(profile + at), scale));
  }
}

export function estimateFluxes(
  value: usize,
  background: usize,
  shot: usize,
  profile: usize,
  fluxes: usize,
  variances: usize,
  columns: i32,
  span: i32,
): void {
  for (let column = 0; column < columns; column++) {
    let flux: f64 = 0;
    let information: f64 = 0;
    for (let pass = 0; pass < 3; pass++) {
      let totals = f32x4.splat(0);
      let norms = f32x4.splat(0);
      for (let k = 0, at = (column * span) << 2; k < span; k += 4, at += 16) {
        const share = v128.load(profile + at);
        const weight = f32x4.mul(share, inline.always(weightAt(background, shot, at, share, flux)));
        const wanted = firstLanes(span - k);
        totals = f32x4.add(totals, v128.and(f32x4.mul(weight, v128.load(value + at)), wanted));
        norms = f32x4.add(norms, v128.and(f32x4.mul(weight, share), wanted));
      }
      const previous = flux;
      information = inline.always(sumLanes(norms));
      flux = information > 0 ? inline.always(sumLanes(totals)) / information : 0;
      if (flux <= 0 || (pass > 0 && (flux - previous) * (flux - previous) * information < 0.01)) break;
    }
    store<f64>(fluxes + (column << 3), flux);
    store<f64>(variances + (column << 3), 1 / information);
  }
}

function addProduct(total: v128, a: v128, b: v128): v128 {
  return f32x4.add(total, f32x4.mul(a, b));
}

function wideSum(values: v128): f64 {
  return inline.always(sumLanes(values));
}

function storeTerms(at: usize, guide: f64, flux: f64, norm: f64, pull: f64, information: f64): void {
  addNumber(at, (guide * pull) / norm);
  addNumber(at + 8, (guide * flux * information) / (norm * norm));
  addNumber(at + 16, (guide * guide * information) / (norm * norm));
}

/** Adds each column's six terms to those of its group in `terms`. */
export function sumGeometry(
  s: usize,
  value: usize,
  background: usize,
  shot: usize,
  profile: usize,
  fluxes: usize,
  variances: usize,
  guides: usize,
  centres: usize,
  widths: usize,
  groups: usize,
  shape: usize,
  terms: usize,
  columns: i32,
  span: i32,
  last: f32,
  reach: f32,
  huber: f32,
): void {
  for (let column = 0; column < columns; column++) {
    const guide = numberAt(guides, column);
    if (!(guide > 0 && numberAt(variances, column) < Infinity)) continue;
    const flux = numberAt(fluxes, column);
    const centre = numberAt(centres, column);
    const fwhm = numberAt(widths, column);
    const slack = f32x4.splat(f32((0.5 * guide) / fwhm));
    let norms = f32x4.splat(0),
      pp = norms,
      pr = norms,
      pa = norms,
      pb = norms,
      aa = norms,
      bb = norms,
      ar = norms,
      br = norms;
    for (let k = 0, at = (column * span) << 2; k < span; k += 4, at += 16) {
      const wanted = firstLanes(span - k);
      const distance = inline.always(distanceAt(s + at, centre, fwhm));
      const position = inline.always(positionIn(distance, last, reach));
      const inside = v128.and(wanted, inline.always(isInside(position, last)));
      const whole = v128.and(f32x4.floor(position), inside);
      const offsets = inline.always(offsetsOf(whole));
      const below = inline.always(gather(shape, offsets));
      const rise = f32x4.sub(inline.always(gather(shape + 4, offsets)), below);
      norms = f32x4.add(norms, v128.and(addProduct(below, f32x4.sub(position, whole), rise), inside));
      const p = v128.and(v128.load(profile + at), wanted);
      const weight = v128.and(inline.always(weightAt(background, shot, at, p, guide)), wanted);
      const limit = f32x4.add(f32x4.div(f32x4.splat(huber), f32x4.sqrt(weight)), slack);
      const residual = f32x4.sub(v128.load(value + at), f32x4.mul(f32x4.splat(f32(flux)), p));
      const r = v128.and(f32x4.pmin(f32x4.pmax(residual, f32x4.neg(limit)), limit), wanted);
      const gradient = f32x4.mul(rise, f32x4.splat(-last / (2 * reach)));
      const a = v128.and(f32x4.mul(gradient, f32x4.splat(f32(1 / fwhm))), inside);
      const b = v128.and(f32x4.mul(gradient, distance), inside);
      const wp = f32x4.mul(weight, p);
      const wa = f32x4.mul(weight, a);
      const wb = f32x4.mul(weight, b);
      pp = addProduct(pp, wp, p);
      pr = addProduct(pr, wp, r);
      pa = addProduct(pa, wp, a);
      pb = addProduct(pb, wp, b);
      aa = addProduct(aa, wa, a);
      bb = addProduct(bb, wb, b);
      ar = addProduct(ar, wa, r);
      br = addProduct(br, wb, r);
    }
    const norm = wideSum(norms);
    const held = wideSum(pp);
    if (!(held > 0 && norm > 0)) continue;
    const left = wideSum(pr) / held;
    const shift = wideSum(pa);
    const growth = wideSum(pb);
    const into = terms + 48 * load<i32>(groups + (column << 2));
    storeTerms(into, guide, flux, norm, wideSum(ar) - shift * left, wideSum(aa) - (shift * shift) / held);
    storeTerms(into + 24, guide, flux, norm, wideSum(br) - growth * left, wideSum(bb) - (growth * growth) / held);
  }
}

export function sampleShape(
  s: usize,
  value: usize,
  background: usize,
  shot: usize,
  profile: usize,
  fluxes: usize,
  variances: usize,
  guides: usize,
  centres: usize,
  widths: usize,
  distances: usize,
  departures: usize,
  weights: usize,
  shape: usize,
  prior: usize,
  columns: i32,
  span: i32,
  last: f32,
  reach: f32,
): void {
  for (let column = 0; column < columns; column++) {
    const first = (column * span) << 2;
    const guide = numberAt(guides, column);
    const flux = numberAt(fluxes, column);
    const variance = numberAt(variances, column);
    let norms = f32x4.splat(0);
    for (let k = 0, at = first; k < span; k += 4, at += 16) {
      const distance = inline.always(distanceAt(s + at, numberAt(centres, column), numberAt(widths, column)));
      const level = inline.always(shapeAt(shape, last, reach, distance, firstLanes(span - k)));
      v128.store(distances + at, distance);
      v128.store(departures + at, level);
      norms = f32x4.add(norms, level);
    }
    // In a faint column the smooth flux scales the profile, since the column's own is mostly noise.
    const light = guide * guide > 100 * variance ? flux : guide;
    const height = f32(light / wideSum(norms));
    const counts = i32x4.splat(guide > 0 && variance < Infinity && height > 0 ? -1 : 0);
    const amplitude = f32x4.splat(height);
    const slack = square(f32x4.splat(0.15 * height));
    for (let k = 0, at = first; k < span; k += 4, at += 16) {
      const distance = v128.load(distances + at);
      const share = v128.load(profile + at);
      const weight = inline.always(weightAt(background, shot, at, share, light));
      const residual = f32x4.sub(v128.load(value + at), f32x4.mul(f32x4.splat(f32(flux)), share));
      const strays = f32x4.gt(square(residual), f32x4.add(f32x4.div(f32x4.splat(25), weight), slack));
      const kept = v128.andnot(v128.and(counts, f32x4.lt(f32x4.abs(distance), f32x4.splat(reach))), strays);
      const known = f32x4.sub(v128.load(departures + at), inline.always(shapeAt(prior, last, reach, distance, kept)));
      v128.store(departures + at, v128.and(f32x4.add(known, f32x4.div(residual, amplitude)), kept));
      v128.store(weights + at, v128.and(f32x4.mul(square(amplitude), weight), kept));
    }
  }
}
