import type { Site } from './facts.js';
import { numberOf } from './header-values.js';
import type { FactReader } from './keywords.js';
import { observatoryAt, observatoryNamed } from './observatories.js';
import { parseAngle } from './read-pointing.js';

/** OBSGEO-X, -Y and -Z, in metres from the centre of the WGS 84 ellipsoid. */
function geocentricSite({ header }: FactReader): Site | undefined {
  const [x = NaN, y = NaN, z = NaN] = ['X', 'Y', 'Z'].map((axis) => numberOf(header, `OBSGEO-${axis}`));
  const [radius, eccentricity2] = [6_378_137, 6.69437999e-3];
  const fromAxis = Math.hypot(x, y);
  const latitude = Math.atan2(z, fromAxis * (1 - eccentricity2));
  const surface = radius * Math.sqrt(1 - eccentricity2 * Math.sin(latitude) ** 2);
  const elevation = fromAxis * Math.cos(latitude) + z * Math.sin(latitude) - surface;
  if (!(Math.abs(elevation) < 10_000)) return undefined;
  return { longitude: (Math.atan2(y, x) * 180) / Math.PI, latitude: (latitude * 180) / Math.PI, elevation };
}

/** Degrees, from "-70.7", "70:44:00 W" or "W 70 44". */
function coordinate(text = ''): number {
  const value = parseAngle(text.replace(/^[NSEW]|[NSEW]$/, '')) ?? NaN;
  return /^[SW]|[SW]$/.test(text) ? -Math.abs(value) : value;
}

/**
 * The places that the header may mean, likeliest first: many observatories count longitude westwards.
 * An unknown elevation is taken as sea level, which moves a barycentric velocity by under 1 m/s.
 */
export function possibleSites(read: FactReader, fallback?: Site): Site[] {
  const [stated, latitude] = [coordinate(read.text('longitude')), coordinate(read.text('latitude'))];
  if (!(Math.abs(stated) <= 360 && Math.abs(latitude) <= 90) || (stated === 0 && latitude === 0)) {
    const named = read.all('observatory').flatMap(({ text }) => observatoryNamed(text) ?? []);
    const site = geocentricSite(read) ?? fallback ?? named[0];
    return site ? [site] : [];
  }
  const elevation = read.number('elevation', (metres) => Math.abs(metres) < 10_000);
  const longitude = stated - 360 * Math.round(stated / 360);
  const sites = [longitude, -longitude].map((east) => ({ longitude: east, latitude, elevation: elevation ?? 0 }));
  for (const site of sites) {
    const known = observatoryAt(site);
    if (known) return [{ ...site, elevation: elevation ?? known.elevation }];
  }
  return sites;
}
