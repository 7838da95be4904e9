import { columnTitled, DelimitedError, numbersIn, placeOfRow, readTable, type Column } from '../formats/index.js';
import { cellsOf } from '../formats/text-tables/cells.js';
import { isMissing } from '../formats/text-tables/typed-numbers.js';
import type { ParameterSchema } from '../recipes/parameter-schema.js';
import { angstromsIn, inAngstrom } from '../recipes/steps/user-table.js';

const FRAME = /^(frame|file|file_?name|file name|pattern)$/i;
const squeezed = (name: string) => name.toLowerCase().replace(/[\s_-]/g, '');

/** A fact has one unit, which its description names. Only wavelengths are converted. */
function scaleOf({ name, unit }: Column, { description = '' }: ParameterSchema): number {
  if (!unit) return 1;
  if (/angstrom/i.test(description)) return angstromsIn({ name, unit: unit.replace(/\s*\/\s*(px|pix\w*)$/i, '') }) ?? 1;
  const words = description.toLowerCase().split(/[^a-z]+/);
  const parts = unit.toLowerCase().match(/[a-z]+/g) ?? [];
  if (parts.every((part) => words.some((word) => word.startsWith(part)))) return 1;
  throw new DelimitedError(`Column ${name} is in "${unit}". Give it without a unit, as: ${description}`);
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
      const scale = schema ? scaleOf(column, schema) : 1;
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
