import { asFloat64, type Values } from '../../numeric/statistics.js';
import { curveAt, type Curve } from './tables.js';

/** What lies between the light above the atmosphere and the counts of one exposure, apart from the response. */
export interface FluxExposure {
  seconds: number;
  /** Electrons per adu. */
  gain: number;
  airmass: number;
  /** Magnitudes per airmass. */
  extinction: Curve;
  /** The flat lamp's spectrum through this slit. Dividing by it removes what changes with the slit's place in the field. */
  flatSed?: Curve;
}

/** Below this share of its peak, the flat's spectrum is too faint to divide by. */
const LEAST_SED = 1e-3;

/** What turns the adu of each pixel into electrons/s/Angstrom above the atmosphere. NaN where a curve does not reach. */
export function rateFactors(wave: Values, widths: Values, exposure: FluxExposure): Float64Array {
  const { seconds, gain, airmass, extinction, flatSed } = exposure;
  if (!(seconds > 0 && gain > 0 && airmass >= 0))
    throw new RangeError(`Fluxes cannot come from ${seconds} s at a gain of ${gain} and an airmass of ${airmass}.`);
  const least = LEAST_SED * (flatSed?.value.reduce((peak, value) => Math.max(peak, value), 0) ?? 0);
  return asFloat64(wave).map((at, i) => {
    const lamp = flatSed ? curveAt(flatSed, at) : 1;
    return lamp > least ? (gain * 10 ** (0.4 * airmass * curveAt(extinction, at))) / (seconds * widths[i] * lamp) : NaN;
  });
}
