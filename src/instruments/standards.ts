import { precess, separation, type SkyPosition, yearOf } from './sky-position.js';
import type { FrameFacts } from './facts.js';

/** A spectrophotometric standard, at equinox 2000. */
export interface StandardStar extends SkyPosition {
  name: string;
  aliases: string[];
}

/** Degrees. The first allows for pointing errors and for decades of a white dwarf's proper motion. */
const POSITION_RADIUS = 2 / 60;
const NAME_RADIUS = 15 / 60;

/** Reads data/standards/stars.tsv: name, right ascension, declination and aliases, separated by tabs. */
export function parseStandardStars(text: string): StandardStar[] {
  return text
    .split(/\r?\n/)
    .filter((row) => row && !row.startsWith('#'))
    .map((row) => {
      const [name, ra, dec, aliases] = row.split('\t');
      return { name, ra: Number(ra), dec: Number(dec), aliases: aliases ? aliases.split(', ') : [] };
    });
}

/** Observers write BD+28 4211, bd28d4211 and "BD+28_4211 std" for one star. */
function plainName(name: string): string {
  return name
    .toLowerCase()
    .replace(/(?<![a-z])(std|standard|flux|star|spec|specphot)(?![a-z])/g, '')
    .replace(/[^a-z0-9]/g, '')
    .replace(/(?<=\d)[dpm](?=\d)|(?<=^(bd|cd|agk|grw))[pm](?=\d)/g, '')
    .replace(/^hiltner/, 'hilt');
}

/** The star that a frame points at or, failing that, the one that it names and does not point away from. */
export function matchStandard(
  { ra, dec, mjd, target }: FrameFacts,
  stars: readonly StandardStar[],
): { star: StandardStar; by: 'position' | 'name' } | undefined {
  const pointing = ra === undefined || dec === undefined ? undefined : { ra, dec };
  const near = pointing ? stars.filter((star) => separation(star, pointing) < POSITION_RADIUS) : [];
  if (near.length === 1) return { star: near[0], by: 'position' };

  const wanted = plainName(target ?? '');
  const star = stars.find(({ name, aliases }) => [name, ...aliases].some((known) => plainName(known) === wanted));
  if (!star) return undefined;
  // Some telescopes record the pointing at the equinox of the date without saying so.
  const places = [star, ...(mjd === undefined ? [] : [precess(star, 2000, yearOf(mjd))])];
  return !pointing || places.some((place) => separation(place, pointing) < NAME_RADIUS)
    ? { star, by: 'name' }
    : undefined;
}
