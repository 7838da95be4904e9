import { bridgeGaps } from '../../numeric/interpolate.js';
import { runningMedian } from '../../numeric/statistics.js';
import { isBad } from '../detector/mask.js';
import type { Spectrum } from '../extract/spectrum.js';
import { smoothColumns } from './smooth-columns.js';

const PASSES = 10;
/** In sigma, beyond which a row is taken for a line. */
const [BELOW, ABOVE] = [1.5, 4];
/** A share of the continuum that is added to the noise, for what a spline cannot follow. */
const SLACK = 0.01;

/** A spline along the top of a spectrum, with knots `spacing` rows apart. Lines are left out of it by turns. */
export function fitContinuum({ flux, error, quality }: Spectrum, spacing: number): Float64Array {
  const sound = flux.map((value, i) => (isBad(quality[i]) ? NaN : value));
  // Lines are judged on a smoothed copy, so that cutting off the noise's low side does not lift the fit.
  const level = runningMedian(sound, 2);
  const noise = bridgeGaps(runningMedian(error, 7));
  let continuum = bridgeGaps(runningMedian(sound, 30));
  for (let pass = 0; pass < PASSES; pass++) {
    const weights = continuum.map((model, i) => {
      const sigma = Math.hypot(noise[i], SLACK * model);
      const pull = (level[i] - model) / sigma;
      // A trace of weight keeps the spline from swinging across a broad line.
      return (pull > -BELOW && pull < ABOVE ? 1 : 1e-3) / sigma ** 2;
    });
    continuum = smoothColumns(sound, weights, spacing);
  }
  return continuum;
}
