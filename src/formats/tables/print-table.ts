import type { Column, Table } from '../table.js';
import { cellsOf } from '../text-tables/cells.js';
import { displayElement, parseDisplayFormat } from './display-format.js';

/** Control characters would break the rows, or drive the terminal. */
const visible = (text: string) =>
  text.replace(/\p{Cc}/gu, (each) => `\\x${each.charCodeAt(0).toString(16).padStart(2, '0')}`);

function columnLines(column: Column, rows: number, hasUnits: boolean): string[] {
  const { kind, at } = cellsOf(column);
  const format = parseDisplayFormat(column.format ?? '');
  // A format asks for the digits of the stored number, not of its shortest spelling.
  const stored = (element: ReturnType<typeof at>[number]) =>
    format && kind === 'float32' && typeof element === 'number' ? Math.fround(element) : element;
  const cell = (row: number) => at(row).map((element) => displayElement(stored(element), format, kind));
  const head = [column.name, ...(hasUnits ? [column.unit ?? ''] : [])].map(visible);
  const body = Array.from({ length: rows }, (_, row) => visible(cell(row).join(' ')));
  const width = [...head, ...body].reduce((most, text) => Math.max(most, text.length), 1);
  return [...head, '-'.repeat(width), ...body].map((text) =>
    kind === 'string' ? text.padEnd(width) : text.padStart(width),
  );
}

/** Labels, units, a rule, and each row in its columns' display formats. */
export function printTable({ rows, columns }: Table): string {
  if (columns.length === 0) return '';
  const hasUnits = columns.some(({ unit }) => unit);
  const blocks = columns.map((column) => columnLines(column, rows, hasUnits));
  const line = (index: number) => blocks.map((block) => block[index]).join('  ');
  return blocks[0].map((_, index) => `${line(index).trimEnd()}\n`).join('');
}
