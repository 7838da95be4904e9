import { gaussianSmooth } from '../../numeric/gaussian.js';
import { evaluateSpline } from '../../kernels/index.js';
import { fitSpline, splineGridOver } from '../../numeric/spline.js';
import { clamp, quantile } from '../../numeric/statistics.js';
import type { Cutout } from '../slits/cutout.js';

/** Pixels along the slit over which fringes stay alike, and the pixel response does not. */
const LAG = 3;
/** The rms of the pattern at which a part of the spectrum starts to count as fringed, and is fully so. */
const FAINT_FRINGES = 0.004;
const CLEAR_FRINGES = 0.008;
const LONGEST_PERIOD = 100;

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

/**
 * The part of the fringes that is the same all along the slit, which a close fit takes for the lamp's own spectrum.
 * Where the flat shows fringes, this is that fit over a smooth one, for each column; elsewhere it is 1.
 */
export function fringesInLamp(
  cut: Cutout,
  model: { lamp: Float32Array; transmission: Float32Array },
  spectrum: Float32Array,
): Float32Array {
  const least = 0.03 * quantile(spectrum, 0.95);
  const share = coherentRms(cut, model.lamp, model.transmission, least).map((rms) =>
    clamp((rms - FAINT_FRINGES) / (CLEAR_FRINGES - FAINT_FRINGES), 0, 1),
  );
  const u = spectrum.map((_, column) => column);
  const knots = splineGridOver(0, cut.columns - 1, LONGEST_PERIOD);
  const weight = spectrum.map((level) => (level > least ? 1 : 0));
  const smooth = evaluateSpline(
    { u, s: u },
    knots,
    fitSpline({ u, s: u, value: spectrum.map(Math.log), weight }, knots),
  );
  // A larger swing is the edge of a filter or of the detector.
  return spectrum.map((level, column) =>
    level > least ? 1 + share[column] * clamp(level / Math.exp(smooth[column]) - 1, -0.3, 0.3) : 1,
  );
}
