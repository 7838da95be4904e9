import { Refusal } from '../verdict.js';
import type { LineCatalog } from './line-list.js';
import { vacuumToAir } from './medium.js';

/** The lamp's name in a catalog made of a user's list. */
export const USER_LAMP = 'list';

export interface ListedLines {
  /** In Angstrom. */
  wavelengths: ArrayLike<number>;
  medium: 'air' | 'vacuum';
  strengths?: ArrayLike<number>;
  species?: readonly string[];
}

const [FEWEST_LINES, MOST_LINES] = [5, 5000];
const [SHORTEST, LONGEST] = [2000, 30_000];
const MOST_SPECIES = 24;

/** A catalog of these lines alone. A line without a strength counts as one of the weakest. */
export function catalogOfList({ wavelengths, medium, strengths = [], species = [] }: ListedLines): LineCatalog {
  const weakest = Array.from(strengths).reduce(
    (least, value) => (value > 0 && value < least ? value : least),
    Infinity,
  );
  const named = new Set(species).size <= MOST_SPECIES;
  const lines = Array.from(wavelengths, (wavelength, row) => ({
    wavelength: medium === 'air' ? wavelength : vacuumToAir(wavelength),
    strength: strengths[row] > 0 ? strengths[row] : Number.isFinite(weakest) ? weakest : 1,
    species: (named && species[row]) || 'listed',
  })).filter(({ wavelength }) => wavelength >= SHORTEST && wavelength <= LONGEST);
  if (lines.length < FEWEST_LINES || lines.length > MOST_LINES) {
    throw new Refusal(
      'bad-line-list',
      `It has ${lines.length} lines between ${SHORTEST} and ${LONGEST} Angstrom, and needs ${FEWEST_LINES} to ${MOST_LINES}. Check its unit.`,
    );
  }
  // The search expects the scale of the built-in lists.
  const scale = 1000 / Math.max(...lines.map(({ strength }) => strength));
  const scaled = lines.map((line) => ({ ...line, strength: line.strength * scale }));
  return { [USER_LAMP]: scaled.sort((a, b) => a.wavelength - b.wavelength) };
}
