import type { Reason } from '../spectro/verdict.js';
import { parseNumber } from './header-values.js';
import type { FactReader } from './keywords.js';
import { precess, type SkyPosition } from './sky-position.js';

const SEXAGESIMAL = /^([+-]?)\s*(\d+)[:hd° ]\s*(\d+(?:\.\d*)?)(?:[:m' ]\s*(\d+(?:\.\d*)?))?[s"]?$/i;

/** Degrees. A plain number is in degrees; a sexagesimal one counts in units of `degreesPerUnit`. */
export function parseAngle(text: string, degreesPerUnit = 1): number | undefined {
  const match = SEXAGESIMAL.exec(text.trim());
  if (!match) return parseNumber(text.trim());
  const [units, minutes, seconds] = match.slice(2).map((part) => Number(part ?? 0));
  if (minutes >= 60 || seconds > 60) return undefined;
  return (match[1] === '-' ? -1 : 1) * (units + minutes / 60 + seconds / 3600) * degreesPerUnit;
}

/** Degrees, likeliest first. A plain number below 24 may be in hours, and a sexagesimal one above it is in degrees. */
function rightAscensions(text: string): number[] {
  const plain = parseNumber(text);
  if (plain !== undefined) return plain > 0 && plain < 24 ? [plain, 15 * plain] : [plain];
  const units = parseAngle(text) ?? NaN;
  return [/^\d{3}|^\d+[d°]/.test(text) && units >= 24 ? units : 15 * units];
}

/** The pointings that the header may mean, likeliest first, at equinox 2000. */
export function possiblePointings(read: FactReader, warnings: Reason[]): SkyPosition[] {
  const [ras, decs] = [read.all('ra'), read.all('dec')];
  if (ras.length === 0 || decs.length === 0) return [];
  const [raText, decText] = [ras[0].text, decs[0].text];
  const dec = parseAngle(decText) ?? NaN;
  const readings = rightAscensions(raText).filter((ra) => ra >= 0 && ra <= 360 && Math.abs(dec) <= 90);
  if (readings.length === 0) {
    const message = `The pointing "${raText}", "${decText}" is no place on the sky. State the frame's ra and dec.`;
    warnings.push({ code: 'bad-pointing', message });
  }
  const sexagesimal = ras.find(({ text }) => parseNumber(text) === undefined);
  const confirmed = readings.filter((ra) => sexagesimal && Math.abs(ra - rightAscensions(sexagesimal.text)[0]) < 0.5);
  const equinox = parseNumber(read.text('equinox')?.replace(/^[JB]/i, '')) ?? 2000;
  const dated = equinox !== 2000 && Math.abs(equinox - 2000) <= 150;
  return (confirmed.length > 0 ? confirmed : readings).map((ra) =>
    dated ? precess({ ra, dec }, equinox, 2000) : { ra, dec },
  );
}
