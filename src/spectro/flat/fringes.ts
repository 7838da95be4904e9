import { gaussianSmooth } from '../../numeric/gaussian.js';
import { clamp } from '../../numeric/statistics.js';
import type { Cutout } from '../slits/cutout.js';

/** Pixels along the slit over which fringes stay alike, and the pixel response does not. */
const LAG = 3;
/** The rms of the pattern at which a part of the spectrum starts to count as fringed, and is fully so. */
const FAINT_FRINGES = 0.004;
const CLEAR_FRINGES = 0.008;

/** For each column, the rms of the part of `data / model - 1` that goes on along the slit. */
function coherentRms(
  { columns, rows, data, mask }: Cutout,
  lamp: Float32Array,
  transmission: Float32Array,
  least: number,
): Float64Array {
  const covariance = new Float64Array(columns);
  for (let column = 0; column < columns; column++) {
    let total = 0;
    let pairs = 0;
    for (let i = column * rows, end = i + rows - LAG; i < end; i += 2) {
      const here = data[i] / (lamp[i] * transmission[i]) - 1;
      const there = data[i + LAG] / (lamp[i + LAG] * transmission[i + LAG]) - 1;
      const lit =
        (mask[i] | mask[i + LAG]) === 0 && transmission[i] > 0.8 && transmission[i + LAG] > 0.8 && lamp[i] > least;
      if (!lit || !(Math.abs(here) < 0.3 && Math.abs(there) < 0.3)) continue;
      total += here * there;
      pairs++;
    }
    covariance[column] = total / Math.max(1, pairs);
  }
  return gaussianSmooth(covariance, 40).map((value) => Math.sqrt(Math.max(0, value)));
}

/** For each column, from 0 to 1, how clearly the flat shows fringes where its lamp is brighter than `least`. */
export function fringeShare(
  cut: Cutout,
  model: { lamp: Float32Array; transmission: Float32Array },
  least: number,
): Float64Array {
  return coherentRms(cut, model.lamp, model.transmission, least).map((rms) =>
    clamp((rms - FAINT_FRINGES) / (CLEAR_FRINGES - FAINT_FRINGES), 0, 1),
  );
}
