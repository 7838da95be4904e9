import type { FrameFacts } from '../instruments/facts.js';
import { isoOfMjd } from '../instruments/read-time.js';

/** Days. Where the site is unknown, frames this close count as one night's. */
const LONGEST_NIGHT = 0.75;

/** The date on which the night began, with nights running from local mean noon to noon. */
export function nightOf({ mjd, site }: FrameFacts): string | undefined {
  if (mjd === undefined || !site) return undefined;
  const longitude = site.longitude > 180 ? site.longitude - 360 : site.longitude;
  return isoOfMjd(Math.floor(mjd + longitude / 360 - 0.5)).slice(0, 10);
}

/** Between the end of one exposure and the start of the other. Absent if either has no time. */
export function daysBetween(a: FrameFacts, b: FrameFacts): number | undefined {
  if (a.mjd === undefined || b.mjd === undefined) return undefined;
  const earlier = a.mjd < b.mjd ? a : b;
  return Math.max(0, Math.abs(a.mjd - b.mjd) - (earlier.exposureTime ?? 0) / 86_400);
}

/** True where nothing speaks against it. */
export function sameNight(a: FrameFacts, b: FrameFacts): boolean {
  const [first, second] = [nightOf(a), nightOf(b)];
  return first && second ? first === second : (daysBetween(a, b) ?? 0) < LONGEST_NIGHT;
}

export function describeDays(days: number): string {
  const minutes = days * 1440;
  if (minutes < 90) return `${Math.round(minutes)} min`;
  return days < 2 ? `${(days * 24).toFixed(1)} h` : `${days.toFixed(1)} days`;
}
