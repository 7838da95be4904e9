import type { Reason } from '../spectro/verdict.js';
import type { Site } from './facts.js';
import { numberOf, parseNumber } from './header-values.js';
import type { FactReader } from './keywords.js';
import { precess, type SkyPosition } from './sky-position.js';

const SEXAGESIMAL = /^([+-]?)\s*(\d+)[:hd ]\s*(\d+(?:\.\d*)?)(?:[:m' ]\s*(\d+(?:\.\d*)?))?[s"]?$/i;

/** Degrees. A plain number is in degrees; a sexagesimal one counts in units of `degreesPerUnit`. */
export function parseAngle(text: string, degreesPerUnit = 1): number | undefined {
  const match = SEXAGESIMAL.exec(text.trim());
  if (!match) return parseNumber(text.trim());
  const [units, minutes, seconds] = match.slice(2).map((part) => Number(part ?? 0));
  if (minutes >= 60 || seconds > 60) return undefined;
  return (match[1] === '-' ? -1 : 1) * (units + minutes / 60 + seconds / 3600) * degreesPerUnit;
}

/** At equinox 2000. */
export function readPointing(read: FactReader, warnings: Reason[]): SkyPosition | undefined {
  const [raText, decText] = [read.text('ra'), read.text('dec')];
  if (raText === undefined || decText === undefined) return undefined;
  const [ra = NaN, dec = NaN] = [parseAngle(raText, 15), parseAngle(decText)];
  if (!(ra >= 0 && ra <= 360 && Math.abs(dec) <= 90)) {
    const message = `The pointing "${raText}", "${decText}" is no place on the sky. State the frame's ra and dec.`;
    warnings.push({ code: 'bad-pointing', message });
    return undefined;
  }
  const equinox = parseNumber(read.text('equinox')?.replace(/^[JB]/i, '')) ?? 2000;
  return equinox !== 2000 && Math.abs(equinox - 2000) <= 150 ? precess({ ra, dec }, equinox, 2000) : { ra, dec };
}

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

/** A missing elevation is taken as sea level, which moves a barycentric velocity by under 1 m/s. */
export function readSite(read: FactReader): Site | undefined {
  const [longitude = NaN, latitude = NaN] = [read.text('longitude'), read.text('latitude')].map((text) =>
    parseAngle(text ?? ''),
  );
  if (!(Math.abs(longitude) <= 360 && Math.abs(latitude) <= 90) || (longitude === 0 && latitude === 0)) {
    return geocentricSite(read);
  }
  const elevation = read.number('elevation', (metres) => Math.abs(metres) < 10_000) ?? 0;
  return { longitude: longitude - 360 * Math.round(longitude / 360), latitude, elevation };
}
