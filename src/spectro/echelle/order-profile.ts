import type { SplineGrid } from '../../kernels/index.js';
import { fitSpline, splineBasisAt, splineGridOver } from '../../numeric/spline.js';
import { clamp, runningMedian } from '../../numeric/statistics.js';
import { isBad } from '../detector/mask.js';
import type { Cutout } from '../slits/cutout.js';

/** Columns between the middles of the overlapping stretches that each have a profile of their own. */
const STRETCH = 100;
/** Pixels across the order. A profile that the pixels have summed has no finer structure. */
const KNOT_SPACING = 0.6;
/** The S/N of all the light in a stretch, or in an order, from which it tells its own profile. */
const LEAST_SNR = { stretch: 150, order: 40 };
/** Below this S/N a column's own flux is too noisy to scale its pixels by. */
const SURE_COLUMN = 10;

interface Shares {
  value: Float32Array;
  weight: Float32Array;
  /** Each column's S/N, squared. */
  power: Float64Array;
}

/** Each pixel's share of its column's light. */
function sharesOf(cut: Cutout, flux: Float64Array, error: Float64Array, profile?: Float32Array): Shares {
  const { columns, rows, data, floor, shot, mask } = cut;
  const smooth = runningMedian(flux, 6);
  const [value, weight] = [new Float32Array(data.length), new Float32Array(data.length)];
  const power = new Float64Array(columns);
  for (let column = 0; column < columns; column++) {
    // A column far above its neighbours may hold a cosmic ray that is yet to be found.
    if (!profile && flux[column] > 1.3 * smooth[column] + 4 * error[column]) continue;
    const level = smooth[column] > SURE_COLUMN * error[column] ? flux[column] : smooth[column];
    if (!(level > 0 && error[column] > 0)) continue;
    power[column] = (level / error[column]) ** 2;
    for (let i = column * rows, end = i + rows; i < end; i++) {
      if (isBad(mask[i])) continue;
      value[i] = data[i] / level;
      weight[i] = (level * level) / (floor[i] + shot[i] * level * Math.max(0, profile ? profile[i] : 2 / rows));
    }
  }
  return { value, weight, power };
}

/** Fits columns `from` to `to - 1`, and hands `use` the profile of each of their pixels. */
function fitStretch(
  { rows, s }: Cutout,
  { value, weight }: Shares,
  grid: SplineGrid,
  [from, to]: [number, number],
  use: (pixel: number, column: number, share: number) => void,
): void {
  const [first, end] = [from * rows, to * rows];
  const along = new Float32Array(end - first);
  for (let k = 0; k < to - from; k++) along.fill((2 * k) / (to - from) - 1, k * rows, (k + 1) * rows);
  const part = (values: Float32Array): Float32Array => values.subarray(first, end);
  const terms = fitSpline({ u: part(s), s: along, value: part(value), weight: part(weight) }, grid);
  const basis = new Float64Array(4);
  const powers = grid.spatialTerms;
  for (let column = from, i = first; column < to; column++) {
    for (let row = 0; row < rows; row++, i++) {
      const spline = splineBasisAt(grid, s[i], basis);
      const t = along[i - first];
      let share = 0;
      for (let k = 0, at = spline * powers; k < 4; k++, at += powers)
        share += basis[k] * (terms[at] + t * (terms[at + 1] + (powers > 2 ? t * terms[at + 2] : 0)));
      use(i, column, share);
    }
  }
}

/** The share of a pixel that lies within `reach` of the centre. */
export const coverOf = (s: number, reach: number): number => clamp(reach + 0.5 - Math.abs(s), 0, 1);

function normalise({ columns, rows, s }: Cutout, profile: Float32Array, reach: number): Float32Array {
  for (let column = 0; column < columns; column++) {
    const [first, end] = [column * rows, (column + 1) * rows];
    let total = 0;
    for (let i = first; i < end; i++) total += profile[i] * coverOf(s[i], reach);
    for (let i = first; i < end; i++) profile[i] = total > 0.2 && coverOf(s[i], reach) > 0 ? profile[i] / total : 0;
  }
  return profile;
}

export interface ProfileOptions {
  reach: number;
  /** An earlier fit, which gives the pixels their weights. */
  previous?: Float32Array;
  /** Serves where the order is too faint to tell its own. */
  fallback?: Float32Array;
}

/** The share of its column's light that each pixel of an order gets: a spline across the order that changes along it. */
export function fitOrderProfile(
  cut: Cutout,
  { flux, error }: { flux: Float64Array; error: Float64Array },
  { reach, previous, fallback }: ProfileOptions,
): Float32Array {
  const shares = sharesOf(cut, flux, error, previous);
  const snrOf = (from: number, to: number): number =>
    Math.sqrt(shares.power.subarray(from, to).reduce((total, power) => total + power, 0));
  const whole = snrOf(0, cut.columns);
  if (fallback && whole < LEAST_SNR.order) return fallback;
  const spacing = whole < LEAST_SNR.stretch ? 2 * KNOT_SPACING : KNOT_SPACING;
  const gridOf = (powers: 2 | 3): SplineGrid => splineGridOver(-reach - 0.5, reach + 0.5, spacing, powers);
  const broad = new Float32Array(cut.data.length);
  fitStretch(cut, shares, gridOf(whole < LEAST_SNR.stretch ? 2 : 3), [0, cut.columns], (i, _, p) => (broad[i] = p));
  const profile = broad.slice();
  const count = Math.round(cut.columns / STRETCH);
  const step = cut.columns / count;
  for (let k = 0; previous && count > 1 && k <= count; k++) {
    const [from, to] = [Math.max(0, Math.ceil((k - 1) * step)), Math.min(cut.columns, Math.ceil((k + 1) * step))];
    if (snrOf(from, to) < LEAST_SNR.stretch) continue;
    fitStretch(cut, shares, gridOf(2), [from, to], (i, column, share) => {
      profile[i] += (1 - Math.abs(column / step - k)) * (share - broad[i]);
    });
  }
  return normalise(cut, profile, reach);
}
