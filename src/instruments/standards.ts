import { precess, separation, type SkyPosition, yearOf } from './sky-position.js';
import type { FrameFacts } from './facts.js';

/** A spectrophotometric standard, at equinox and epoch 2000. */
export interface StandardStar extends SkyPosition {
  name: string;
  aliases: string[];
  /** Arcseconds a year to the east and to the north, where it matters. */
  motion?: [number, number];
}

export interface StandardMatch {
  star: StandardStar;
  by: 'position' | 'name';
}

/** Degrees. */
const POINTING_ACCURACY = 2 / 60;
const NAME_RADIUS = 15 / 60;

/** Reads data/standards/stars.tsv: name, right ascension, declination, aliases and proper motion, separated by tabs. */
export function parseStandardStars(text: string): StandardStar[] {
  return text
    .split(/\r?\n/)
    .filter((row) => row && !row.startsWith('#'))
    .map((row) => {
      const [name, ra, dec, aliases, east, north] = row.split('\t');
      const star = { name, ra: Number(ra), dec: Number(dec), aliases: aliases ? aliases.split(', ') : [] };
      return east ? { ...star, motion: [Number(east), Number(north)] } : star;
    });
}

/** The name of a star's table in data/standards/flux. */
export function fluxFileOf({ name }: Pick<StandardStar, 'name'>): string {
  return `${name.toLowerCase().replace(/[^a-z0-9]/g, '')}.tsv`;
}

/** Observers write BD+28 4211, bd28d4211 and "BD+28_4211 std" for one star. */
function plainName(name: string): string {
  return name
    .toLowerCase()
    .replace(/(?<![a-z])(std|standard|flux|star|spec|specphot)(?![a-z])/g, '')
    .replace(/[^a-z0-9]/g, '')
    .replace(/(?<=\d)[dpm](?=\d)|(?<=^(bd|cd|agk|grw))[pm](?=\d)/g, '')
    .replace(/(?<=[a-z])0+(?=\d)/, '')
    .replace(/^hiltner/, 'hilt');
}

export const sameStarName = (a?: string, b?: string): boolean => Boolean(a && b && plainName(a) === plainName(b));

const namesOf = ({ name, aliases }: StandardStar) => [name, ...aliases].map(plainName);

export function standardNamed<Star extends StandardStar>(name: string, stars: readonly Star[]): Star | undefined {
  const wanted = plainName(name);
  return stars.find((star) => namesOf(star).includes(wanted));
}

/** Every run of words in a title such as "Feige 34 wide slit". */
function phrasesOf(title: string): Set<string> {
  const words = title.split(/[^a-z0-9]+/i).slice(0, 12);
  return new Set(words.flatMap((_, from) => words.map((_, to) => plainName(words.slice(from, to + 1).join(' ')))));
}

/** Where its proper motion has taken a star. */
export function placeAt({ ra, dec, motion: [east, north] = [0, 0] }: StandardStar, mjd?: number): SkyPosition {
  const degrees = mjd === undefined ? 0 : (yearOf(mjd) - 2000) / 3600;
  return { ra: ra + (east * degrees) / Math.cos((dec * Math.PI) / 180), dec: dec + north * degrees };
}

/** The one star that a frame points at or, failing that, the one that it names and does not point away from. */
export function matchStandard(
  { ra, dec, mjd, target = '' }: Pick<FrameFacts, 'ra' | 'dec' | 'mjd' | 'target'>,
  stars: readonly StandardStar[],
): StandardMatch | undefined {
  if (ra === undefined || dec === undefined) {
    const star = standardNamed(target, stars);
    return star && { star, by: 'name' };
  }
  const within = (radius: number, places: SkyPosition[]) =>
    places.some((place) => separation(place, { ra, dec }) < radius);
  // A header holds either where the telescope pointed or the catalog's position.
  const near = stars.filter((star) => within(POINTING_ACCURACY, [star, placeAt(star, mjd)]));
  if (near.length === 1) return { star: near[0], by: 'position' };

  const phrases = phrasesOf(target);
  // Some telescopes record the pointing at the equinox of the date without saying so.
  const star = stars
    .filter((each) => within(NAME_RADIUS, [each, ...(mjd === undefined ? [] : [precess(each, 2000, yearOf(mjd))])]))
    .find((each) => namesOf(each).some((name) => phrases.has(name)));
  return star && { star, by: 'name' };
}
