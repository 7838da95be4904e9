import { columnTitled, DelimitedError, numbersIn, placeOfRow, readTable } from '../formats/index.js';
import { cellsOf } from '../formats/text-tables/cells.js';
import { isMissing } from '../formats/text-tables/typed-numbers.js';
import type { ParameterSchema } from '../recipes/parameter-schema.js';
import { angstromsIn, inAngstrom } from '../recipes/steps/user-table.js';

const FRAME = /^(frame|file|file_?name|file name|pattern)$/i;
const squeezed = (name: string) => name.toLowerCase().replace(/[\s_-]/g, '');

const UNITS = new Map([
  ['exposureTime', 's'],
  ['mjd', 'd'],
  ['ra', 'deg'],
  ['dec', 'deg'],
  ['slitWidth', 'arcsec'],
  ['gain', 'e-/adu'],
  ['readNoise', 'e-'],
  ['saturation', 'adu'],
]);

/** Wavelengths are converted. Any other fact has one unit, and a column in another is refused. */
function scaleOf(name: string, unit?: string): number {
  if (!unit) return 1;
  if (name === 'dispersion' || name === 'centralWavelength')
    return angstromsIn({ name, unit: unit.replace(/\s*\/\s*(px|pix\w*)$/i, '') }) ?? 1;
  const expected = UNITS.get(name);
  const short = unit
    .toLowerCase()
    .replace(/^sec(onds?)?$/, 's')
    .replace(/^degrees?$/, 'deg')
    .replace(/electrons?/, 'e-');
  if (expected === undefined || squeezed(short) === squeezed(expected)) return 1;
  throw new DelimitedError(`Column ${name} is in "${unit}", but must be in ${expected}.`);
}

/**
 * The patterns and facts of a table with a row for each frame and a column for each fact. An empty cell states nothing.
 * Undefined if no column names frames.
 */
export function readFactsTable(
  bytes: Uint8Array,
  schemas: ReadonlyMap<string, ParameterSchema>,
): [string, Record<string, unknown>][] | undefined {
  const table = readTable(bytes, { titles: FRAME });
  const frames = columnTitled(table, FRAME);
  if (!frames) return undefined;
  const facts = table.columns
    .filter((column) => column !== frames)
    .map((column) => {
      const [name, schema] = [...schemas].find(([known]) => squeezed(known) === squeezed(column.name)) ?? [column.name];
      const scale = scaleOf(name, column.unit);
      const isNumeric = (schema?.type === 'number' || schema?.type === 'integer') && name !== 'ra' && name !== 'dec';
      const values = isNumeric ? inAngstrom(numbersIn(table, column), scale) : undefined;
      return { name, cells: cellsOf(values ? { name, values } : column) };
    });
  return Array.from({ length: table.rows }, (_, row) => {
    const pattern = String(frames.values[row]).trim();
    if (!pattern) throw new DelimitedError(`${placeOfRow(table, row)} names no frame.`);
    const stated = facts.map(({ name, cells }) => [name, cells.at(row).join(',').trim()] as const);
    return [pattern, Object.fromEntries(stated.filter(([, text]) => !isMissing(text) || /^none$/i.test(text)))];
  });
}
