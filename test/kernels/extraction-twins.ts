// Plain versions of the kernels that work on a slit's pixels and on the band around a trace.
import type { Aperture, NewRows, SkyWeighing, SlitPixels, Trace, TracePixels } from '../../src/kernels/index.js';
import { clamp, sum } from '../../src/numeric/statistics.js';

export const range = (length: number, from = 0): number[] => Array.from({ length }, (_, k) => from + k);
export const positive = (value: number): number => (value > 0 ? value : 0);
const pixelsOf = ({ span }: TracePixels, column: number): number[] => range(span, column * span);
const sumOver = (pixels: number[], term: (k: number) => number): number => sum(pixels.map(term));

function shapeAt(shape: Float64Array, reach: number, distance: number): { level: number; slope: number } {
  const perUnit = (shape.length - 1) / (2 * reach);
  const position = (distance + reach) * perUnit;
  if (!(position >= 0 && position < shape.length - 1)) return { level: 0, slope: 0 };
  const below = Math.floor(position);
  const rise = shape[below + 1] - shape[below];
  return { level: shape[below] + (position - below) * rise, slope: rise * perUnit };
}

function traced(band: TracePixels, { centre, fwhm, shape }: Trace, reach: number, column: number) {
  const pixels = pixelsOf(band, column);
  const distance = (k: number): number => (band.s[k] - centre[column]) / fwhm[column];
  const at = (k: number) => shapeAt(shape, reach, distance(k));
  return { pixels, distance, at, norm: sumOver(pixels, (k) => at(k).level) };
}

const weightOf = (band: TracePixels, k: number, flux: number): number =>
  1 / (band.background[k] + band.shot[k] * positive(flux) * band.profile[k]);

export function layShape(band: TracePixels, trace: Trace, reach: number): number[] {
  return range(band.columns).flatMap((column) => {
    const { pixels, at, norm } = traced(band, trace, reach, column);
    return pixels.map((k) => at(k).level / norm || 0);
  });
}

export function estimateFlux(band: TracePixels, column: number): { flux: number; variance: number } {
  const pixels = pixelsOf(band, column);
  let [flux, information] = [0, 0];
  for (let pass = 0; pass < 3; pass++) {
    const previous = flux;
    const share = (k: number): number => band.profile[k] * weightOf(band, k, previous);
    information = sumOver(pixels, (k) => share(k) * band.profile[k]);
    flux = sumOver(pixels, (k) => share(k) * band.value[k]) / information || 0;
    if (flux <= 0 || (pass > 0 && (flux - previous) ** 2 * information < 0.01)) break;
  }
  return { flux, variance: 1 / information };
}

export function geometryTerms(band: TracePixels, trace: Trace, column: number, guide: number, reach: number): number[] {
  if (!(guide > 0 && band.variance[column] < Infinity)) return range(6).fill(0);
  const { pixels, distance, at, norm } = traced(band, trace, reach, column);
  const [flux, fwhm] = [band.flux[column], trace.fwhm[column]];
  const p = (k: number): number => band.profile[k];
  const residual = (k: number): number => {
    const limit = 5 / Math.sqrt(weightOf(band, k, guide)) + (0.5 * guide) / fwhm;
    return clamp(band.value[k] - flux * p(k), -limit, limit);
  };
  const dot = (a: typeof p, b: typeof p): number => sumOver(pixels, (k) => weightOf(band, k, guide) * a(k) * b(k));
  const apart = (a: typeof p, b: typeof p): number => dot(a, b) - (dot(p, a) * dot(p, b)) / dot(p, p);
  return [(k: number) => -at(k).slope / fwhm, (k: number) => -at(k).slope * distance(k)].flatMap((slope) => [
    (guide * apart(slope, residual)) / norm,
    (guide * flux * apart(slope, slope)) / norm ** 2,
    (guide * guide * apart(slope, slope)) / norm ** 2,
  ]);
}

export function sampleShape(band: TracePixels, trace: Trace, guides: Float64Array, prior: Float64Array, reach: number) {
  return range(band.columns).flatMap((column) => {
    const { pixels, distance, at, norm } = traced(band, trace, reach, column);
    const [guide, flux, variance] = [guides[column], band.flux[column], band.variance[column]];
    const light = guide * guide > 100 * variance ? flux : guide;
    const amplitude = light / norm;
    return pixels.map((k) => {
      const weight = weightOf(band, k, light);
      const residual = band.value[k] - flux * band.profile[k];
      const strays = residual ** 2 > 25 / weight + (0.15 * amplitude) ** 2;
      if (!(guide > 0 && variance < Infinity && amplitude > 0) || Math.abs(distance(k)) >= reach || strays)
        return { value: 0, weight: 0 };
      const value = at(k).level - shapeAt(prior, reach, distance(k)).level + residual / amplitude;
      return { value, weight: amplitude ** 2 * weight };
    });
  });
}

export function samplePulls(band: TracePixels, column: number, core: number) {
  const flux = band.flux[column];
  const peak = Math.max(...pixelsOf(band, column).map((k) => band.profile[k]));
  return pixelsOf(band, column).map((k) => {
    const sigma = weightOf(band, k, flux) ** -0.5;
    const pull = Math.abs(band.value[k] - flux * band.profile[k]) / sigma;
    const counts = band.profile[k] >= core * peak && sigma < Infinity && flux > 0;
    return { square: pull ** 2, pull: counts ? pull : NaN, noise: counts ? sigma / (flux * peak) : NaN };
  });
}

export function sumAperture(
  band: TracePixels & { index: Int32Array },
  { cut, sky }: { cut: SlitPixels & { u: Float32Array }; sky: Float32Array },
  { centre, radius, optimal, plain, outside, tooBright }: Aperture,
  column: number,
): number[] {
  const { s, profile: p, index } = band;
  const flux = positive(band.flux[column]);
  const cover = (k: number): number => clamp(radius + 0.5 - Math.abs(s[k] - centre[column]), 0, 1);
  const pixels = pixelsOf(band, column).filter((k) => cover(k) > 0);
  const weight = (k: number): number => weightOf(band, k, flux);
  const [used, lost] = [pixels.filter((k) => weight(k) > 0), pixels.filter((k) => weight(k) === 0)];
  const seen = pixels.filter((k) => index[k] >= 0);
  const share = (k: number): number => cover(k) * (plain[column] ? 1 : p[k] * weight(k));
  const flags = (k: number): number => (index[k] >= 0 ? cut.mask[index[k]] : outside);
  const noise = (k: number): number =>
    1 / weight(k) + cut.responseVariance[index[k]] * (sky[index[k]] + flux * p[k]) ** 2;
  const gain = sumOver(used, share);
  return [
    sumOver(used, (k) => share(k) * band.value[k]),
    sumOver(used, (k) => share(k) * p[k]),
    sumOver(used, (k) => share(k) ** 2 * noise(k)),
    gain,
    sumOver(used, (k) => share(k) * cut.u[index[k]]) / gain,
    sumOver(used, (k) => share(k) * s[k]) / gain,
    sumOver(pixels, (k) => cover(k) * p[k]),
    sumOver(lost, (k) => cover(k) * p[k]),
    sumOver(lost, (k) => (flags(k) & tooBright ? p[k] : 0)),
    lost.reduce((causes, k) => causes | (p[k] > 0.02 ? flags(k) : 0), 0),
    sumOver(seen, (k) => cover(k) * sky[index[k]] * (optimal ? p[k] : 1)),
    sumOver(seen, (k) => cover(k) * p[k] ** 2),
  ];
}

export function skyWeights(cut: SlitPixels, options: SkyWeighing, kappa: number, column: number): number[] {
  const { previous, tolerance, light, excluded } = options;
  const pixels = range(cut.rows, column * cut.rows);
  const usable = (i: number): boolean => (cut.mask[i] | excluded[i]) === 0;
  const variance = (i: number): number =>
    cut.floor[i] + cut.shot[i] * (positive(previous[i]) + positive(light?.[i] ?? 0));
  const within = (limit: number) => (i: number) =>
    usable(i) &&
    (cut.data[i] - (light?.[i] ?? 0) - previous[i]) ** 2 <
      limit * (variance(i) + (tolerance * positive(previous[i])) ** 2);
  const limits = [1, 6, 36, 216].map((factor) => factor * kappa ** 2);
  const limit = limits.find((each) => 5 * pixels.filter(usable).length <= 7 * pixels.filter(within(each)).length);
  return pixels.map((i) => (within(limit ?? limits[3])(i) ? 1 / variance(i) : 0));
}

/** One new pixel, from the detector's column as a function of y. */
export function straighten(
  at: (y: number) => number,
  rows: NewRows,
  column: number,
  row: number,
  power: 1 | 2,
): number {
  const pitch = (rows.upper[column] - rows.lower[column]) / (rows.length - 1);
  const middle = rows.lower[column] + (rows.reversed ? rows.length - 1 - row : row) * pitch;
  const share = (y: number): number =>
    positive(Math.min(y + 0.5, middle + pitch / 2) - Math.max(y - 0.5, middle - pitch / 2));
  const covered = sumOver(range(rows.height), share);
  const total = sumOver(range(rows.height), (y) => share(y) ** power * at(y));
  return covered > 0 ? total / (rows.conserveFlux ? 1 : covered ** power) : NaN;
}
