import {
  decodeText,
  decompress,
  DelimitedError,
  FitsError,
  looksLikeFits,
  numericColumn,
  readFits,
  readNumericColumn,
} from '../../formats/index.js';
import { Refusal } from '../../spectro/verdict.js';
import type { LineCatalog } from '../../spectro/wavelength/line-list.js';
import { catalogOfList, type ListedLines } from '../../spectro/wavelength/user-line-list.js';

type Medium = ListedLines['medium'];

interface ListFile extends Omit<ListedLines, 'medium'> {
  /** What may state the medium, from the most explicit to the least. */
  statements: string[];
  unit?: string;
}

const MAX_TEXT_BYTES = 2 ** 21;
const WAVELENGTH = /^((air|vac|vacuum)_?)?(wavelength|wave|wlen|lambda|wl)(_?(air|vac|vacuum))?$/i;
const STRENGTH = /^(strength|intensity|amplitude|flux)$/i;
const SPECIES = /^(species|ion|element)$/i;
const ANGSTROMS: [RegExp, number][] = [
  [/^(nm|nanomet)/i, 10],
  [/^([uµμ]m|micro)/i, 1e4],
];

function listOfFits(bytes: Uint8Array): ListFile {
  const hdus = readFits(bytes);
  for (const hdu of hdus) {
    const table = hdu.type === 'table' ? hdu.readTable() : undefined;
    const [wave, strength, species] = [WAVELENGTH, STRENGTH, SPECIES].map((title) =>
      table?.columns.find(({ name }) => title.test(name)),
    );
    if (!table || !wave) continue;
    const cards = [hdu, hdus[0]].flatMap(({ header }) => ['AIRORVAC', 'MEDIUM'].map((key) => header.string(key) ?? ''));
    return {
      wavelengths: numericColumn(table, wave.name),
      strengths: strength && numericColumn(table, strength.name),
      species: species && Array.from(species.values as ArrayLike<string>, (name) => String(name).trim()),
      unit: wave.unit,
      statements: [[wave.name, ...cards].join(' ')],
    };
  }
  throw new Refusal('bad-line-list', 'It has no table with a column named WAVELENGTH, WAVE or WLEN.');
}

/** The first number of each row, as in IRAF's lists. */
function leadingNumbers(rows: readonly string[]): number[] {
  return rows.map((row) => {
    const [, number] = /^\s*(\d+\.\d*(?=[\s,;|]|$)|\d+(?=[\s;|]|$))/.exec(row) ?? [];
    if (number) return Number(number);
    throw new Refusal('bad-line-list', `The row "${row.trim().slice(0, 40)}" does not begin with a wavelength.`);
  });
}

function listOfText(bytes: Uint8Array): ListFile {
  if (bytes.length > MAX_TEXT_BYTES) throw new Refusal('bad-line-list', 'A line list in text may have up to 2 MiB.');
  const lines = decodeText(bytes).split('\n');
  const isRow = (line: string) => !/^\s*#/.test(line) && /(^|[\s,;|"])\d{3,5}([.,]\d*)?([\s,;|"]|$)/.test(line);
  const preamble = lines.slice(0, Math.max(0, lines.findIndex(isRow)));
  const titles = preamble.findLast((line) => line.split(/\W+/).some((word) => WAVELENGTH.test(word))) ?? '';
  const [wave, strength] = [WAVELENGTH, STRENGTH].map((title) => titles.split(/\W+/).find((word) => title.test(word)));
  const rows = lines.slice(preamble.length).filter((line) => !/^\s*#/.test(line) && /\d/.test(line));
  const titled = wave !== undefined && (!/^\s*#/.test(titles) || titles === preamble.at(-1));
  const wavelengths = titled ? readNumericColumn(bytes, wave) : leadingNumbers(rows);
  const species = rows.map((row) => /\b([A-Z][a-z]?) ?(I{1,3})\b/.exec(row)?.slice(1).join(' ') ?? '');
  const text = preamble.join('\n');
  return {
    wavelengths,
    strengths: titled && strength ? readNumericColumn(bytes, strength) : undefined,
    species: species.length === wavelengths.length ? species : undefined,
    unit: wave && new RegExp(`${wave}\\s*[[(]([^\\])]*)`).exec(titles)?.[1],
    statements: [
      [wave, ...(text.match(/\b(medium|airorvac)\W+\w+/gi) ?? [])].join(' '),
      /\bin (air|vacuum)\b|\b(air|vacuum) wavelength|[[(](air|vacuum)[\])]/i.test(text) ? text : '',
    ],
  };
}

function mediumOf(statements: readonly string[]): Medium {
  const patterns = { air: /(?<![a-z])air(?![a-vx-z])|[a-z]air\b/i, vacuum: /vac/i };
  const named = statements
    .map((text) => (['air', 'vacuum'] as const).filter((medium) => patterns[medium].test(text)))
    .find((media) => media.length > 0);
  if (named?.length === 1) return named[0];
  throw new Refusal(
    'line-list-medium',
    'It does not say whether its wavelengths are in air or in vacuum, which differ by 83 km/s. ' +
      'Add the line "# medium: air" or "# medium: vacuum" above the rows, or the card AIRORVAC to a FITS table.',
  );
}

/** A user's line list, as text or a FITS table. */
export function readLineList(stored: Uint8Array, name: string): LineCatalog {
  try {
    const bytes = decompress(stored);
    const { statements, unit = '', ...list } = looksLikeFits(bytes) ? listOfFits(bytes) : listOfText(bytes);
    const scale = ANGSTROMS.find(([pattern]) => pattern.test(unit.trim()))?.[1] ?? 1;
    const wavelengths = Array.from(list.wavelengths, (value) => value * scale);
    return catalogOfList({ ...list, wavelengths, medium: mediumOf(statements) });
  } catch (error) {
    if (error instanceof Refusal) throw new Refusal(error.code, `${name}: ${error.message}`);
    if (error instanceof DelimitedError || error instanceof FitsError || error instanceof RangeError)
      throw new Refusal('bad-line-list', `${name}: ${error.message}`);
    throw error;
  }
}
