import { addBand, fillBand, layShape, type Band } from '../../kernels/index.js';
import { argMax } from '../../numeric/statistics.js';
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

export type { Band };

/** Lays the source's profile over columns `from` to `to - 1`, with a sum of 1 in each. */
export function layProfile(band: Band, source: Source, from = 0, to = band.columns): void {
  layShape(band, source, PROFILE_REACH, from, to);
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
  fillBand(band, source.centre, { cut, sky, others: source.aperture ? undefined : light, noiseScale });
  layProfile(band, source);
  return band;
}

/** Adds the band's model to the scene's light, or takes it off again with a sign of -1. */
export function addLight({ light }: Scene, band: Band, sign: 1 | -1, fluxes = band.flux): void {
  addBand(light, band, fluxes, sign);
}

/** The inverse variance of a pixel if the column's flux is `flux`. */
export function weightOf(band: Band, k: number, flux: number): number {
  return 1 / (band.background[k] + (flux > 0 ? band.shot[k] * flux * band.profile[k] : 0));
}
