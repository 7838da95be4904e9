import type { FrameFacts } from './facts.js';
import { numberOf, type HeaderValues } from './header-values.js';

/** Only keywords that hold the slit's own position angle. A rotator's angle has an offset for each instrument. */
const SLIT_ANGLE = ['SLITPA', 'SLIT_PA', 'SLIT-PA', 'ROTSKYPA', 'POSANGLE', 'SKYPA', 'PA'];
const RADIAN = Math.PI / 180;

/** Degrees, 0 to 90, between the slit and the vertical at mid-exposure. */
export function offParallactic(
  header: HeaderValues,
  { ra, dec, site, mjd, exposureTime = 0 }: FrameFacts,
): number | undefined {
  const angle = SLIT_ANGLE.map((keyword) => numberOf(header, keyword)).find((value) => value !== undefined);
  if (angle === undefined || ra === undefined || dec === undefined || mjd === undefined || !site) return undefined;
  const hour =
    RADIAN * (280.46061837 + 360.98564736629 * (mjd + exposureTime / 172800 - 51544.5) + site.longitude - ra);
  const north = Math.tan(RADIAN * site.latitude) * Math.cos(RADIAN * dec) - Math.sin(RADIAN * dec) * Math.cos(hour);
  return Math.asin(Math.abs(Math.sin(RADIAN * angle - Math.atan2(Math.sin(hour), north)))) / RADIAN;
}
