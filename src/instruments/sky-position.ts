import type { SkyPosition } from '../spectro/separation.js';
import type { Site } from './facts.js';

export { separation, type SkyPosition } from '../spectro/separation.js';

const RADIAN = Math.PI / 180;
const MJD_2000 = 51544.5;
const sin = (degrees: number) => Math.sin(degrees * RADIAN);
const cos = (degrees: number) => Math.cos(degrees * RADIAN);

export const yearOf = (mjd: number): number => 2000 + (mjd - MJD_2000) / 365.25;

/** From one equinox to another, given as years, by the IAU 1976 angles to second order: good to an arcsecond. */
export function precess({ ra, dec }: SkyPosition, from: number, to: number): SkyPosition {
  const [start, t] = [(from - 2000) / 100, (to - from) / 100];
  const turn = (2306.2181 + 1.39656 * start) * t;
  const zeta = (turn + 0.30188 * t * t) / 3600;
  const z = (turn + 1.09468 * t * t) / 3600;
  const theta = ((2004.3109 - 0.8533 * start) * t - 0.42665 * t * t) / 3600;
  const y = cos(dec) * sin(ra + zeta);
  const x = cos(theta) * cos(dec) * cos(ra + zeta) - sin(theta) * sin(dec);
  const up = sin(theta) * cos(dec) * cos(ra + zeta) + cos(theta) * sin(dec);
  return { ra: (Math.atan2(y, x) / RADIAN + z + 360) % 360, dec: Math.atan2(up, Math.hypot(x, y)) / RADIAN };
}

/** Local mean sidereal time in degrees, not reduced to one turn. */
export const siderealTime = (site: Site, mjd: number): number =>
  280.46061837 + 360.98564736629 * (mjd - MJD_2000) + site.longitude;

/** By Kasten & Young (1989). Absent below the horizon. */
export function airmassAt(position: SkyPosition, site: Site, mjd: number): number | undefined {
  const { ra, dec } = precess(position, 2000, yearOf(mjd));
  const hourAngle = siderealTime(site, mjd) - ra;
  const sine = sin(site.latitude) * sin(dec) + cos(site.latitude) * cos(dec) * cos(hourAngle);
  if (sine <= 0) return undefined;
  const altitude = Math.asin(Math.min(1, sine)) / RADIAN;
  return Math.max(1, 1 / (sine + 0.50572 * (altitude + 6.07995) ** -1.6364));
}
