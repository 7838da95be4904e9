import { layShape, type TracePixels } from '../../kernels/index.js';
import { argMax, clamp } from '../../numeric/statistics.js';
import type { Cutout } from '../slits/cutout.js';
import { PROFILE_REACH } from './profile-shape.js';
import type { Source } from './source.js';

/** Part of a slit with the present models of its sky and of all its objects' light. */
export interface Scene {
  cut: Cutout;
  sky: Float32Array;
  light: Float32Array;
  /** The variance of sky pixels over what the noise model gives, at least 1. */
  noiseScale: number;
}

/** The pixels around one trace, with the sky and the other objects taken off. */
export interface Band extends TracePixels {
  /** Each pixel's index in the cut-out; -1 beyond it. */
  index: Int32Array;
}

const positive = (value: number): number => (value > 0 ? value : 0);

/** Lays the source's profile over columns `from` to `to - 1`, with a sum of 1 in each. */
export function layProfile(band: Band, source: Source, from = 0, to = band.columns): void {
  layShape(band, source, PROFILE_REACH, from, to);
}

/** Takes a column of the band from the cut-out's rows around the slit coordinate `centre`. */
function fillColumn(
  band: Band,
  column: number,
  centre: number,
  cut: Cutout,
  sky: Float32Array,
  others: Float32Array,
  noiseScale: number,
): void {
  const { span, s, index, value, background } = band;
  const { rows, data, floor, shot, mask } = cut;
  const origin = cut.sOrigin[column];
  const step = cut.sStep[column];
  const first = (Math.round(clamp((centre - origin) / step, -span, rows + span)) - (span >> 1)) | 0;
  const shots = band.shot;
  for (let row = first, k = column * span; row < first + span; row++, k++) {
    const i = row >= 0 && row < rows ? column * rows + row : -1;
    s[k] = origin + row * step;
    index[k] = i;
    value[k] = shots[k] = 0;
    background[k] = Infinity;
    if (i < 0 || mask[i] !== 0) continue;
    value[k] = data[i] - sky[i] - others[i];
    shots[k] = shot[i];
    background[k] = noiseScale * (floor[i] + shot[i] * positive(sky[i])) + shot[i] * positive(others[i]);
  }
}

function fillColumns(
  band: Band,
  centre: Float64Array,
  cut: Cutout,
  sky: Float32Array,
  others: Float32Array,
  noiseScale: number,
): void {
  for (let column = 0; column < centre.length; column++)
    fillColumn(band, column, centre[column], cut, sky, others, noiseScale);
}

/** Its six planes share one buffer. */
function emptyBand(columns: number, span: number, spent?: Band): Band {
  const size = columns * span;
  const fits = spent && spent.profile.buffer.byteLength >= 24 * size;
  // The span changes a little as the width is fitted.
  const memory = fits ? spent.profile.buffer : new ArrayBuffer(24 * (size + 4 * columns));
  const plane = (k: number): Float32Array => new Float32Array(memory, 4 * k * size, size);
  return {
    columns,
    span,
    profile: plane(0),
    s: plane(1),
    value: plane(2),
    background: plane(3),
    shot: plane(4),
    index: new Int32Array(memory, 20 * size, size),
    flux: new Float64Array(columns),
    variance: new Float64Array(columns),
  };
}

/** `scene.light` must not hold this source's own light. A `spent` band gives up its memory. */
export function bandAround({ cut, sky, light, noiseScale }: Scene, source: Source, spent?: Band): Band {
  const reach = Math.ceil(PROFILE_REACH * source.fwhm[argMax(source.fwhm)]) + 1;
  const band = emptyBand(cut.columns, 2 * reach + 1, spent);
  // A fixed aperture takes all the light that falls in it.
  fillColumns(band, source.centre, cut, sky, source.aperture ? new Float32Array(light.length) : light, noiseScale);
  layProfile(band, source);
  return band;
}

function addColumnLight({ span, index, profile }: Band, column: number, flux: number, light: Float32Array): void {
  for (let k = column * span, end = k + span; k < end; k++) if (index[k] >= 0) light[index[k]] += flux * profile[k];
}

/** Adds the band's model to the scene's light, or takes it off again with a sign of -1. */
export function addLight({ light }: Scene, band: Band, sign: 1 | -1, fluxes = band.flux): void {
  for (let column = 0; column < fluxes.length; column++) addColumnLight(band, column, sign * fluxes[column], light);
}

/** The inverse variance of a pixel if the column's flux is `flux`. */
export function weightOf(band: Band, k: number, flux: number): number {
  return 1 / (band.background[k] + (flux > 0 ? band.shot[k] * flux * band.profile[k] : 0));
}
