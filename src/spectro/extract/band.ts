import { clamp } from '../../numeric/statistics.js';
import type { Cutout } from '../slits/cutout.js';
import { rowAt } from '../slits/slit-grid.js';
import { PROFILE_REACH, shapeAt, type ProfileShape } from './profile-shape.js';
import type { Source } from './source.js';

/** Part of a slit with the present models of its sky and of all its objects' light. */
export interface Scene {
  cut: Cutout;
  sky: Float32Array;
  light: Float32Array;
  /** The variance of sky pixels over what the noise model gives, at least 1. */
  noiseScale: number;
}

/** The pixels around one trace, with the sky and the other objects taken off. Pixel `k` of a column is at `column * span + k`. */
export interface Band {
  columns: number;
  span: number;
  /** Each pixel's index in the cut-out; -1 beyond it. */
  index: Int32Array;
  s: Float32Array;
  value: Float32Array;
  /** The variance without this object's light; infinite for a pixel that cannot be used. */
  background: Float32Array;
  shot: Float32Array;
  /** The share of a column's light in each pixel. */
  profile: Float32Array;
  flux: Float64Array;
  variance: Float64Array;
}

const positive = (value: number): number => (value > 0 ? value : 0);

function layColumn(
  { span, s, profile }: Band,
  column: number,
  shape: ProfileShape,
  centre: number,
  fwhm: number,
): void {
  const first = column * span;
  const end = first + span;
  let total = 0;
  for (let k = first; k < end; k++) total += profile[k] = shapeAt(shape, (s[k] - centre) / fwhm);
  const scale = total > 0 ? 1 / total : 0;
  for (let k = first; k < end; k++) profile[k] *= scale;
}

/** Lays the source's profile over columns `from` to `to - 1`, with a sum of 1 in each. */
export function layProfile(band: Band, { centre, fwhm, shape }: Source, from = 0, to = band.columns): void {
  for (let column = from; column < to; column++) layColumn(band, column, shape, centre[column], fwhm[column]);
}

/** Takes a column of the band from the cut-out's rows from `first` on. */
function fillColumn(
  band: Band,
  column: number,
  first: number,
  cut: Cutout,
  sky: Float32Array,
  others: Float32Array,
  noiseScale: number,
): void {
  const { span, s, index, value, background } = band;
  const { rows, data, floor, shot, mask } = cut;
  const origin = cut.sOrigin[column];
  const step = cut.sStep[column];
  for (let row = first, k = column * span; row < first + span; row++, k++) {
    s[k] = origin + row * step;
    if (row < 0 || row >= rows) continue;
    const i = (index[k] = column * rows + row);
    if (mask[i] !== 0) continue;
    value[k] = data[i] - sky[i] - others[i];
    band.shot[k] = shot[i];
    background[k] = noiseScale * (floor[i] + shot[i] * positive(sky[i])) + shot[i] * positive(others[i]);
  }
}

/** `scene.light` must not hold this source's own light. */
export function bandAround({ cut, sky, light, noiseScale }: Scene, source: Source): Band {
  const { columns, rows } = cut;
  const reach = Math.ceil(PROFILE_REACH * source.fwhm.reduce((a, b) => Math.max(a, b))) + 1;
  const span = 2 * reach + 1;
  const floats = (): Float32Array => new Float32Array(columns * span);
  const band: Band = {
    columns,
    span,
    index: new Int32Array(columns * span).fill(-1),
    s: floats(),
    value: floats(),
    background: floats().fill(Infinity),
    shot: floats(),
    profile: floats(),
    flux: new Float64Array(columns),
    variance: new Float64Array(columns),
  };
  // A fixed aperture takes all the light that falls in it.
  const others = source.aperture ? new Float32Array(light.length) : light;
  const { centre } = source;
  for (let column = 0; column < columns; column++) {
    const first = Math.round(clamp(rowAt(cut, column, centre[column]), -span, rows + span)) - reach;
    fillColumn(band, column, first, cut, sky, others, noiseScale);
  }
  layProfile(band, source);
  return band;
}

/** Adds the band's model to the scene's light, or takes it off again with a sign of -1. */
export function addLight(
  { light }: Scene,
  { columns, span, index, profile, flux }: Band,
  sign: 1 | -1,
  fluxes = flux,
): void {
  for (let column = 0; column < columns; column++) {
    for (let k = column * span, end = k + span; k < end; k++)
      if (index[k] >= 0) light[index[k]] += sign * fluxes[column] * profile[k];
  }
}

/** The inverse variance of a pixel if the column's flux is `flux`. */
export function weightOf(band: Band, k: number, flux: number): number {
  return 1 / (band.background[k] + (flux > 0 ? band.shot[k] * flux * band.profile[k] : 0));
}

/** Horne's (1986) estimate for one column, with the variance from the model. A column without pixels gets no flux and infinite variance. */
export function estimateColumn(band: Band, column: number): void {
  const { span, profile, value } = band;
  let flux = 0;
  let information = 0;
  for (let pass = 0; pass < 3; pass++) {
    let total = 0;
    information = 0;
    for (let k = column * span, end = k + span; k < end; k++) {
      const weight = profile[k] * weightOf(band, k, flux);
      total += weight * value[k];
      information += weight * profile[k];
    }
    const previous = flux;
    flux = information > 0 ? total / information : 0;
    if (flux <= 0 || (pass > 0 && (flux - previous) ** 2 * information < 0.01)) break;
  }
  band.flux[column] = flux;
  band.variance[column] = 1 / information;
}

export function estimateColumns(band: Band, from = 0, to = band.columns): void {
  for (let column = from; column < to; column++) estimateColumn(band, column);
}
