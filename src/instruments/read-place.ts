import type { Reason } from '../spectro/verdict.js';
import type { FrameOverrides, Site } from './facts.js';
import type { FactReader } from './keywords.js';
import type { InstrumentProfile } from './profile.js';
import { parseAngle, possiblePointings } from './read-pointing.js';
import { possibleSites } from './read-site.js';
import { airmassAt, siderealTime, type SkyPosition } from './sky-position.js';

interface Reading {
  read: FactReader;
  profile: InstrumentProfile;
  overrides: FrameOverrides;
  mjd?: number;
  warnings: Reason[];
}

/** Degrees. A header's sidereal time may be that of the end of a long exposure. */
const SIDEREAL_TOLERANCE = 10;
const AIRMASS_TOLERANCE = 0.05;

const near = (a: number, b: number) => Math.abs(((((a - b) % 360) + 540) % 360) - 180) < SIDEREAL_TOLERANCE;

/** How many of the header's sidereal time, hour angle and airmass bear out a site and a pointing. */
function support({ read, mjd }: Reading, site?: Site, pointing?: SkyPosition): number {
  const [sidereal, hourAngle] = (['siderealTime', 'hourAngle'] as const).map(
    (fact) => 15 * (parseAngle(read.text(fact) ?? '') ?? NaN),
  );
  const airmass = read.number('airmass') ?? read.number('airmassStart') ?? NaN;
  const placed = site !== undefined && mjd !== undefined;
  const local = placed ? siderealTime(site, mjd) : NaN;
  const computed = (placed && pointing && airmassAt(pointing, site, mjd)) || NaN;
  return [
    near(local, sidereal),
    pointing && near((Number.isNaN(sidereal) ? local : sidereal) - hourAngle, pointing.ra),
    Math.abs(computed / airmass - 1) < AIRMASS_TOLERANCE,
  ].filter(Boolean).length;
}

/** The site and the pointing. Where a sign or a unit is open, the reading that the rest of the header bears out. */
export function readPlace(reading: Reading): Partial<SkyPosition> & { site?: Site } {
  const { read, profile, overrides, warnings } = reading;
  const orNone = <T>(list: T[]) => (list.length > 0 ? list : [undefined]);
  const sites = overrides.site ? [overrides.site] : possibleSites(read, profile.site);
  const pointings = possiblePointings(read, overrides.ra === undefined ? warnings : []);
  const [best] = orNone(sites)
    .flatMap((site) =>
      orNone(pointings).map((pointing) => ({ site, pointing, score: support(reading, site, pointing) })),
    )
    .sort((a, b) => b.score - a.score);
  return { ...best.pointing, site: best.site };
}
