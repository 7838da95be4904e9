// What recipes share in reading a table of the user's.
import { decompress, DelimitedError, numbersIn, readTable, writeFits, type Column } from '../../formats/index.js';
import { tableFormatOf } from '../../formats/read-table.js';
import { Refusal } from '../../spectro/verdict.js';
import type { RecipeInput } from '../recipe.js';

export const WAVELENGTH_TITLE =
  /^((air|vac|vacuum)[_ ]?)?(wavelengths?|wave|wlen|lambda|wl|λ)([_ ]?(in )?(air|vac|vacuum))?([_ ](in )?(nm|um|microns?|a|aa|ang|angstroms?))?$/i;

/** Against a unit in lower case and without accents. VOTable writes the Angstrom as `0.1nm`. */
const ANGSTROMS: [RegExp, number][] = [
  [/^(a|aa|ang|angstr\w+|0\.1 ?nm|(1e|10\W*)-10 ?m)$/, 1],
  [/^(nm|nanomet\w+)$/, 10],
  [/^([uμ]m|micro(ns?|met\w+))$/, 1e4],
  [/^m$/, 1e10],
];

/** Angstrom in the unit that a column of wavelengths states, in its name or beside it. An unknown unit is refused. */
export function angstromsIn({ name, unit }: Pick<Column, 'name' | 'unit'>): number | undefined {
  const stated = `${unit ?? ''}`
    .normalize('NFKD')
    .toLowerCase()
    .replace(/\b(in|air|vac|vacuum)\b|[\p{M},;\\]/gu, '')
    .trim();
  const text = stated || (/[_ ](nm|um|microns?|a|aa|ang|angstroms?)$/i.exec(name)?.[1].toLowerCase() ?? '');
  const scale = ANGSTROMS.find(([pattern]) => pattern.test(text))?.[1];
  if (scale || !text) return scale;
  throw new Refusal('unknown-unit', `The unit "${unit}" of column ${name} is not Angstrom, nm or micron.`);
}

/** Scaled in decimal, so that 546.075 nm is the very number 5460.75. */
export const inAngstrom = (values: Float64Array, scale = 1): Float64Array =>
  scale === 1 ? values : values.map((value) => Number((value * scale).toPrecision(15)));

/**
 * An input for a step that reads ESO's FITS tables: a table in any other format arrives as FITS. The columns that
 * match `numbers` must hold numbers.
 */
export function asFitsTable(input: RecipeInput, numbers: RegExp): RecipeInput {
  const read = async () => {
    const bytes = decompress(await input.read());
    if (tableFormatOf(bytes) === 'fits') return bytes;
    try {
      const table = readTable(bytes, { titles: numbers });
      const columns = table.columns.map((column) =>
        numbers.test(column.name) && typeof column.values[0] === 'string'
          ? { ...column, values: numbersIn(table, column) }
          : column,
      );
      return writeFits([{}, { table: { rows: table.rows, columns } }]);
    } catch (error) {
      throw error instanceof DelimitedError || error instanceof RangeError
        ? new Refusal('bad-table', error.message)
        : error;
    }
  };
  return { ...input, read };
}
