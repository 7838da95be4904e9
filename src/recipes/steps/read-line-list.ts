import {
  columnTitled,
  completeNumbersIn,
  decompress,
  DelimitedError,
  FitsError,
  numbersIn,
  placeOfRow,
  readTable,
  type Column,
  type SavedTable,
} from '../../formats/index.js';
import { tableFormatOf } from '../../formats/read-table.js';
import { Refusal } from '../../spectro/verdict.js';
import type { LineCatalog } from '../../spectro/wavelength/line-list.js';
import { catalogOfList, type ListedLines } from '../../spectro/wavelength/user-line-list.js';
import { angstromsIn, inAngstrom, WAVELENGTH_TITLE } from './user-table.js';

type Medium = ListedLines['medium'];

const MAX_TEXT_BYTES = 2 ** 21;
const STRENGTH = /^(strength|intensity|amplitude|flux)$/i;
const SPECIES = /^(species|ion|element)$/i;
const TITLES = new RegExp(`${WAVELENGTH_TITLE.source}|${STRENGTH.source}`, 'i');

/** Without a header it is the first number of each row, as in IRAF's lists, in the unit that a line above may state. */
function wavelengthColumn(table: SavedTable): Column {
  const { titled, notes, separator } = table.source;
  const named = columnTitled(table, WAVELENGTH_TITLE);
  const column = named ?? (separator === undefined ? undefined : table.columns.at(0));
  if (!column || (!named && titled && columnTitled(table, STRENGTH) === column))
    throw new Refusal('bad-line-list', 'It has no table with a column named WAVELENGTH, WAVE or WLEN.');
  if (
    !titled &&
    separator === ',' &&
    column.values instanceof Int32Array &&
    /^,\d/.test(String(table.columns[1].values[0]))
  ) {
    throw new DelimitedError(
      `${placeOfRow(table, 0)}: the comma may be a decimal mark or part two columns. Put the columns' names above them.`,
    );
  }
  const stated = /\b(?:units?\W+|wavelengths?\s*[[(]|wavelengths? in )(nm|nanomet\w+|micro\w+|[uµμ]m)\b/i.exec(
    notes.join('\n'),
  );
  return { ...column, unit: column.unit ?? (angstromsIn(column) ? undefined : stated?.[1]) };
}

function speciesOf(table: SavedTable): string[] {
  const named = columnTitled(table, SPECIES);
  if (named && table.source.format === 'fits')
    return Array.from(named.values as ArrayLike<string>, (name) => String(name).trim());
  const texts = (named ? [named] : table.columns).filter(({ values }) => typeof values[0] === 'string');
  return Array.from({ length: table.rows }, (_, row) => {
    const text = texts.map(({ values }) => values[row]).join(' ');
    const ion = /\b([A-Z][a-z]?) ?(I{1,3})\b/.exec(text)?.slice(1).join(' ');
    return ion ?? (named ? text.trim() : '');
  });
}

/** What may state the medium, from the most explicit to the least. */
function statementsOf({ source }: SavedTable, { name, unit = '' }: Column): string[] {
  const cards = (source.headers ?? []).flatMap((header) =>
    ['AIRORVAC', 'MEDIUM'].map((key) => header.string(key) ?? ''),
  );
  const text = source.notes.join('\n');
  return [
    [
      name,
      unit,
      ...cards,
      ...(text.match(/\b(medium|airorvac)\W+\w+|\b(air|vac|vacuum)_wave|\bwave\w*_(air|vac)/gi) ?? []),
    ].join(' '),
    /\bin (air|vacuum)\b|\b(air|vacuum) wavelength|[[(](air|vacuum)[\])]/i.test(text) ? text : '',
  ];
}

function listOf(bytes: Uint8Array): ListedLines {
  if (bytes.length > MAX_TEXT_BYTES && tableFormatOf(bytes) !== 'fits')
    throw new Refusal('bad-line-list', 'A line list in text may have up to 2 MiB.');
  const table = readTable(bytes, { titles: tableFormatOf(bytes) === 'fits' ? WAVELENGTH_TITLE : TITLES, ragged: true });
  const [wave, strength] = [wavelengthColumn(table), columnTitled(table, STRENGTH)];
  return {
    wavelengths: inAngstrom(
      (table.source.format === 'fits' ? numbersIn : completeNumbersIn)(table, wave),
      angstromsIn(wave),
    ),
    strengths: strength && numbersIn(table, strength),
    species: table.source.format === 'fits' && !columnTitled(table, SPECIES) ? undefined : speciesOf(table),
    medium: mediumOf(statementsOf(table, wave)),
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

/** A user's line list, as a table in any format. */
export function readLineList(stored: Uint8Array, name: string): LineCatalog {
  try {
    return catalogOfList(listOf(decompress(stored)));
  } catch (error) {
    if (error instanceof Refusal) throw new Refusal(error.code, `${name}: ${error.message}`);
    if (error instanceof DelimitedError || error instanceof FitsError || error instanceof RangeError)
      throw new Refusal('bad-line-list', `${name}: ${error.message}`);
    throw error;
  }
}
