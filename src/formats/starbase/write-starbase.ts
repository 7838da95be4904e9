import { checkColumnLengths, type Table } from '../table.js';
import { type Cells, cellsOf, type Element, encodeLines, quoted, type TableMeta } from '../text-tables/cells.js';
import { COLUMN_FACTS, StarbaseError } from './layout.js';

export interface StarbaseOptions {
  /** The table's name, on the first line. */
  name?: string;
  /** Becomes header values. */
  meta?: TableMeta;
}

const oneLine = (text: string) => text.replace(/[\t\n\r\f]+/g, ' ');
const elementText = (element: Element) =>
  element === undefined || Number.isNaN(element) ? '' : Object.is(element, -0) ? '-0' : String(element);

function cellText({ kind, shape, at }: Cells, row: number): string {
  if (shape.length === 0) return elementText(at(row)[0]);
  const part = (element: Element) =>
    kind === 'string' ? quoted(String(element ?? '')) : elementText(element) || 'nan';
  return at(row).map(part).join(' ');
}

/** A null is an empty cell. Types, shapes, units, formats and descriptions go into header values such as `WAVE_unit`. */
export function writeStarbase(table: Table, { name = 'table', meta = {} }: StarbaseOptions = {}): Uint8Array {
  checkColumnLengths(table);
  if (table.columns.length === 0) throw new StarbaseError('A starbase table needs at least one column.');
  const columns = table.columns.map(cellsOf);
  const names = table.columns.map((column, index) => oneLine(column.name).trim() || `col${index + 1}`);
  const values = Object.entries(meta).map(([key, value]) => `${oneLine(key)}\t${oneLine(String(value))}`);
  const facts = table.columns.flatMap((column, index) => {
    const { kind, shape } = columns[index];
    const known = { ...column, type: kind, shape: shape === 'variable' ? shape : shape.join(' ') };
    return COLUMN_FACTS.flatMap((key) => (known[key] ? `${names[index]}_${key}\t${oneLine(known[key])}` : []));
  });
  const rows = Array.from({ length: table.rows }, (_, row) => {
    const cells = columns.map((column) => cellText(column, row));
    const bad = cells.findIndex((cell) => /[\t\n\r\f]/.test(cell));
    if (bad < 0) return cells.join('\t');
    throw new StarbaseError(`Row ${row + 1} of ${names[bad]} holds a tab or a line break, which starbase cannot.`);
  });
  const dashes = names.map((each) => '-'.repeat(each.length));
  return encodeLines([oneLine(name), '', ...values, ...facts, '', names.join('\t'), dashes.join('\t'), ...rows]);
}
