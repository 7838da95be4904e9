import type { Reason } from '../verdict.js';
import { airToVacuum } from '../wavelength/medium.js';
import { pressureShare } from './extinction.js';

export interface SlitUse {
  /** Arcseconds. */
  slitWidth?: number;
  airmass?: number;
  /** Degrees between the slit and the parallactic angle. */
  offParallactic?: number;
  /** Metres. */
  elevation?: number;
}

const ARCSEC_PER_RADIAN = 206265;
const USUAL = { slitWidth: 1.5, elevation: 2000 };
const HIGH_AIRMASS = 1.2;
/** Slits whose widths differ by less than this share lose about the same light. */
const SAME_WIDTH = 0.15;

/** Arcseconds by which the air parts a star's images at two wavelengths. */
export function atmosphericDispersion([blue, red]: readonly number[], airmass: number, elevation: number): number {
  const refractivity = (wave: number) => airToVacuum(wave) / wave - 1;
  const tangent = Math.sqrt(Math.max(0, airmass ** 2 - 1));
  return ARCSEC_PER_RADIAN * (refractivity(blue) - refractivity(red)) * pressureShare(elevation) * tangent;
}

/** Warns where the air spreads the colours of `subject` across the slit, or would if the slit's unknown angle were bad. */
export function dispersionWarnings(subject: string, use: SlitUse, range: readonly number[]): Reason[] {
  const { slitWidth = USUAL.slitWidth, elevation = USUAL.elevation, airmass = 1, offParallactic } = use;
  const spread = atmosphericDispersion(range, airmass, elevation);
  const across = spread * (offParallactic === undefined ? 0.5 : Math.abs(Math.sin((offParallactic * Math.PI) / 180)));
  if (airmass < HIGH_AIRMASS || across < slitWidth / 2) return [];
  const angle =
    offParallactic === undefined
      ? 'the slit’s angle is not known'
      : `the slit was ${offParallactic.toFixed(0)} degrees from the parallactic angle`;
  const message = `At airmass ${airmass.toFixed(2)} the air spreads ${subject} over ${spread.toFixed(1)} arcsec, and ${angle}. Without a dispersion corrector, slit losses may tilt the fluxes.`;
  return [{ code: 'slit-loss-parallactic', message }];
}

export function widthWarnings(object?: number, standard?: number): Reason[] {
  if (!object || !standard || Math.abs(Math.log(object / standard)) < SAME_WIDTH) return [];
  const message = `The slit was ${object} arcsec wide, and ${standard} for the standard. Slit losses are not corrected, so a point source’s fluxes are likely too ${object < standard ? 'low' : 'high'}. Scale them to photometry.`;
  return [{ code: 'slit-loss-width', message }];
}
