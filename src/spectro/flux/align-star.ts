import { gaussianSmooth } from '../../numeric/gaussian.js';
import { bridgeGaps, intervalOf, parabolaVertex, sampleAt } from '../../numeric/interpolate.js';
import { argMax, clamp, median, sum } from '../../numeric/statistics.js';
import { isBad } from '../detector/mask.js';
import type { Spectrum } from '../extract/spectrum.js';
import { OXYGEN_BANDS, oxygenDepth } from './oxygen-bands.js';

/** Where a star's lines lie against their laboratory wavelengths. */
export interface StarOffset {
  /** Pixels to the red, and the error of that. */
  pixels: number;
  error: number;
  lines: number;
  by: 'telluric' | 'stellar';
}

/** An absorption, as shapes on whole pixels about the column where it belongs. */
interface Feature {
  column: number;
  shapes: Float64Array[];
}

/** In air: the Balmer series and the Ca II triplet. */
const STELLAR = [3889.05, 3970.07, 4101.74, 4340.47, 4861.33, 6562.8, 8542.09, 8662.14];
/** Half of a wide slit. */
const FARTHEST = { pixels: 30, angstrom: 80 };
const LEAST_DEPTH = 0.04;
/** Depth over its error, for lines that confirm each other and for one alone. */
const CLEAR = { together: 6, alone: 14 };
/** A standard's own motion, and He II beside its Balmer lines, move them by about this share. */
const STELLAR_DOUBT = 4e-4;

function columnOf(wave: Float64Array, at: number): number {
  const i = intervalOf(wave, at);
  return i + clamp((at - wave[i]) / (wave[i + 1] - wave[i]), 0, 1);
}

const stepAt = (wave: Float64Array, column: number) => sampleAt(wave, column + 0.5) - sampleAt(wave, column - 0.5);
const shapeOf = (reach: number, at: (offset: number) => number) =>
  Float64Array.from({ length: 2 * reach + 1 }, (_, k) => at(k - reach));

function stellarFeature(wave: Float64Array, line: number, fwhm: number): Feature {
  const column = columnOf(wave, line);
  const step = stepAt(wave, column);
  const widths = [0.4, 0.8, 1.6, 3.2].map((share) => share * fwhm).filter((half, k) => k < 2 || half * step < 20);
  const reach = Math.ceil(Math.max(2.5 * fwhm, 25 / step));
  return { column, shapes: widths.map((half) => shapeOf(reach, (offset) => 1 / (1 + (offset / half) ** 2))) };
}

function telluricFeature(wave: Float64Array, band: (typeof OXYGEN_BANDS)[number], fwhm: number): Feature {
  const middle = 1e8 / band.origin;
  const column = columnOf(wave, middle);
  const [step, depth] = [stepAt(wave, column), oxygenDepth(band)];
  const samples = Math.ceil(8 * step);
  const sharp = shapeOf(Math.ceil(60 / step + 1.5 * fwhm), (offset) => {
    let total = 0;
    for (let k = 0; k < samples; k++) total += depth(middle + step * (offset - 0.5 + (k + 0.5) / samples));
    return total / samples;
  });
  return { column, shapes: [0.25, 0.42, 0.7].map((share) => gaussianSmooth(sharp, share * fwhm)) };
}

/** Fits a slope less the shape to the counts about a column: the depth over its error, or 0 if nothing absorbs. */
function clarity(counts: Float64Array, centre: number, shape: Float64Array): number {
  const size = shape.length;
  const reach = (size - 1) / 2;
  if (centre < reach || centre + reach >= counts.length) return 0;
  let y = 0;
  let yy = 0;
  let xy = 0;
  let s = 0;
  let ss = 0;
  let xs = 0;
  let sy = 0;
  let top = 0;
  for (let k = 0; k < size; k++) {
    const value = counts[centre - reach + k];
    y += value;
    yy += value * value;
    xy += (k - reach) * value;
    s += shape[k];
    ss += shape[k] * shape[k];
    xs += (k - reach) * shape[k];
    sy += shape[k] * value;
    top = Math.max(top, shape[k]);
  }
  const xx = (reach * (reach + 1) * size) / 3;
  const power = ss - (s * s) / size - (xs * xs) / xx;
  const depth = -(sy - (s * y) / size - (xs * xy) / xx) / power;
  const total = yy - (y * y) / size - (xy * xy) / xx;
  if (!(y > 0 && depth * top > (LEAST_DEPTH * y) / size)) return 0;
  return depth * Math.sqrt((power * (size - 4)) / Math.max(1e-6 * total, total - depth * depth * power));
}

/** The clearest place of a feature within `farthest` pixels of its own. */
function locate(counts: Float64Array, { column, shapes }: Feature, farthest: number) {
  const first = Math.round(column) - farthest;
  const scans = shapes.map((shape) =>
    Float64Array.from({ length: 2 * farthest + 1 }, (_, k) => clarity(counts, first + k, shape)),
  );
  const best = argMax(scans.map((scan) => scan[argMax(scan)]));
  const [scan, shape] = [scans[best], shapes[best]];
  const peak = argMax(scan);
  if (!(scan[peak] > CLEAR.together && scan[peak - 1] > 0 && scan[peak + 1] > 0)) return [];
  // The share of the variance that the shape explains is a parabola about its peak, as the clarity is not.
  const [before, at, after] = [-1, 0, 1].map((k) => 1 / (1 + (shape.length - 4) / scan[peak + k] ** 2));
  const error = Math.sqrt((1 - at) / ((shape.length - 4) * Math.max(1e-9, at - (before + after) / 2)));
  return [{ pixels: first + peak + parabolaVertex(before, at, after) - column, error, clarity: scan[peak] }];
}

function agreed(found: ReturnType<typeof locate>, tolerance: number, by: StarOffset['by']): StarOffset | undefined {
  const groups = found.map((a) =>
    found.filter((b) => Math.abs(a.pixels - b.pixels) < tolerance + 2 * Math.hypot(a.error, b.error)),
  );
  const group = groups[argMax(groups.map((each) => sum(each.map((line) => line.clarity))))];
  if (!group || (group.length < 2 && group[0].clarity < CLEAR.alone)) return undefined;
  const weights = group.map(({ error }) => 1 / (error ** 2 + 0.01));
  const pixels = sum(group.map((line, k) => line.pixels * weights[k])) / sum(weights);
  return { pixels, error: sum(weights) ** -0.5, lines: group.length, by };
}

/**
 * A star off the centre of a wide slit has its whole spectrum moved along the detector. This finds by how much, and
 * moves the wavelengths if that is beyond doubt and over `least` pixels. `fwhm` is the resolution in pixels.
 */
export function alignStar(
  spectrum: Spectrum,
  fwhm: number,
  least = 0.5,
): { spectrum: Spectrum; offset?: StarOffset; shift: number } {
  const { wave, flux, quality } = spectrum;
  const last = wave.length - 1;
  const counts = bridgeGaps(flux.map((value, i) => (isBad(quality[i]) ? NaN : value)));
  const step = (wave[last] - wave[0]) / last;
  const farthest = Math.ceil(Math.min(FARTHEST.pixels, FARTHEST.angstrom / step));
  const width = clamp(fwhm || 3, 2, 15);
  const isCovered = (at: number) => at > wave[0] && at < wave[last];
  const find = (features: Feature[]) => features.flatMap((feature) => locate(counts, feature, farthest));
  const bands = OXYGEN_BANDS.filter(({ origin }) => isCovered(1e8 / origin));
  const doubt = (STELLAR_DOUBT * median(wave)) / step;
  // The air is at rest, as no star is.
  const offset =
    agreed(find(bands.map((band) => telluricFeature(wave, band, width))), 1, 'telluric') ??
    agreed(
      find(STELLAR.filter(isCovered).map((line) => stellarFeature(wave, line, width))),
      Math.max(1, doubt),
      'stellar',
    );
  if (!offset || Math.abs(offset.pixels) < Math.max(least, 3 * offset.error, offset.by === 'stellar' ? doubt : 0))
    return { spectrum, offset, shift: 0 };
  const moved = wave.map((_, i) => {
    const from = i - offset.pixels;
    const inside = clamp(from, 0, last);
    return sampleAt(wave, inside) + (from - inside) * stepAt(wave, clamp(inside, 0.5, last - 0.5));
  });
  return { spectrum: { ...spectrum, wave: moved }, offset, shift: offset.pixels };
}
