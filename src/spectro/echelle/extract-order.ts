import { Flag, isBad } from '../detector/mask.js';
import type { Cutout } from '../slits/cutout.js';
import { coverOf, fitOrderProfile } from './order-profile.js';

/** One value for each column of an order. */
export interface OrderColumns {
  flux: Float64Array;
  error: Float64Array;
  quality: Uint16Array;
}

export interface OrderOptions {
  /** Pixels from the centre that count. */
  reach: number;
  /** The flat's profile, for an order too faint to show its own. */
  fallback?: Float32Array;
  method?: 'optimal' | 'aperture';
  cosmics?: boolean;
}

const KAPPA = 5;
/** How far a sound pixel may miss the profile: as shares of its own light, and of its column's. */
const PROFILE_TOLERANCE = { pixel: 0.04, column: 0.004 };
/** A column is masked when its good pixels hold less of the profile than this. */
const LEAST_SHARE = 0.4;
const MOST_REJECTED = 4;
const TOO_BRIGHT = Flag.saturated | Flag.nonlinear;

const emptyColumns = (columns: number): OrderColumns => ({
  flux: new Float64Array(columns).fill(NaN),
  error: new Float64Array(columns).fill(NaN),
  quality: new Uint16Array(columns),
});

/** The plain sum of each column's good pixels. With a profile, it makes up for the others. */
export function sumOrder(cut: Cutout, reach: number, profile?: Float32Array): OrderColumns {
  const { columns, rows, s, data, floor, shot, responseVariance, mask } = cut;
  const sums = emptyColumns(columns);
  for (let column = 0; column < columns; column++) {
    let [total, variance, share] = [0, 0, 0];
    for (let i = column * rows, end = i + rows; i < end; i++) {
      if (isBad(mask[i])) continue;
      const cover = coverOf(s[i], reach);
      total += cover * data[i];
      variance += cover * cover * (floor[i] + shot[i] * Math.max(0, data[i]) + responseVariance[i] * data[i] ** 2);
      if (profile) share += cover * profile[i];
    }
    if (!profile) share = 1;
    if (!(variance > 0 && share > 0)) continue;
    sums.flux[column] = total / share;
    sums.error[column] = Math.sqrt(variance) / share;
  }
  return sums;
}

/** Fits one column's flux with weights from the model (Horne 1986), and gives its most discrepant pixel, if any. */
function fitColumn(cut: Cutout, profile: Float32Array, column: number, into: OrderColumns): number {
  const { rows, data, floor, shot, responseVariance, mask } = cut;
  const [first, end] = [column * rows, (column + 1) * rows];
  let [flux, norm, scatter] = [0, 0, 0];
  for (let pass = 0; pass < 3; pass++) {
    let total = 0;
    norm = scatter = 0;
    for (let i = first; i < end; i++) {
      if (isBad(mask[i])) continue;
      const model = Math.max(0, flux * profile[i]);
      const weight = profile[i] / (floor[i] + shot[i] * model);
      total += weight * data[i];
      norm += weight * profile[i];
      scatter += (weight * model) ** 2 * responseVariance[i];
    }
    flux = total / norm;
  }
  into.flux[column] = flux;
  into.error[column] = Math.sqrt(norm + scatter) / norm;

  let [worst, largest] = [-1, KAPPA * KAPPA];
  for (let i = first; i < end; i++) {
    if (isBad(mask[i])) continue;
    const model = flux * profile[i];
    const noise = floor[i] + shot[i] * Math.max(0, model);
    const slack = (PROFILE_TOLERANCE.pixel * model) ** 2 + (PROFILE_TOLERANCE.column * flux) ** 2;
    // A pixel in the core draws the fit towards itself, which hides part of its residual.
    const unexplained = Math.max(0.05, 1 - profile[i] ** 2 / (noise * norm));
    // A hit makes its neighbours look low, so the high pixel goes first.
    const pull = ((data[i] - model) ** 2 / ((noise + slack) * unexplained)) * (data[i] > model ? 1 : 0.7);
    if (pull > largest) [worst, largest] = [i, pull];
  }
  return worst;
}

function qualityOf({ rows, mask }: Cutout, profile: Float32Array, column: number): number {
  let [share, flags] = [0, 0];
  for (let i = column * rows, end = i + rows; i < end; i++) {
    if (!isBad(mask[i])) share += profile[i];
    else if (profile[i] > 0.01) flags |= mask[i];
  }
  if (share < LEAST_SHARE) return flags || Flag.outsideSlit;
  return flags && (flags & TOO_BRIGHT) | Flag.partialProfile;
}

/** Weights each column's pixels by a known profile. With `cosmics`, it flags in the cut-out the pixels that defy it. */
export function weighOrder(cut: Cutout, profile: Float32Array, cosmics = false): OrderColumns {
  const columns = emptyColumns(cut.columns);
  for (let column = 0; column < cut.columns; column++) {
    let worst = fitColumn(cut, profile, column, columns);
    for (let rejected = 0; cosmics && worst >= 0 && rejected < MOST_REJECTED; rejected++) {
      cut.mask[worst] |= Flag.cosmicRay;
      worst = fitColumn(cut, profile, column, columns);
    }
    columns.quality[column] = qualityOf(cut, profile, column) | (cosmics && worst >= 0 ? Flag.cosmicRay : 0);
  }
  return columns;
}

/** No light is negative: such a pixel was hotter in the darks than in the exposure. */
function flagSunkenPixels({ data, floor, mask }: Cutout): void {
  for (let i = 0; i < data.length; i++)
    if (data[i] < 0 && data[i] ** 2 > KAPPA ** 2 * floor[i]) mask[i] |= Flag.badPixel;
}

/** The spectrum of an order that one source fills, as through a fibre, with the profile that it shows itself. */
export function extractOrder(cut: Cutout, options: OrderOptions): OrderColumns & { profile: Float32Array } {
  const { reach, fallback, method = 'optimal', cosmics = true } = options;
  flagSunkenPixels(cut);
  const given = cut.mask.slice();
  const rough = fitOrderProfile(cut, sumOrder(cut, reach), { reach, fallback });
  const profile = fitOrderProfile(cut, weighOrder(cut, rough, true), { reach, fallback, previous: rough });
  cut.mask.set(given);
  const weighed = weighOrder(cut, profile, cosmics);
  const { flux, error } = method === 'optimal' ? weighed : sumOrder(cut, reach, profile);
  return { flux, error, quality: weighed.quality, profile };
}
