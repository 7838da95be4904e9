// Lines here have one character for each byte, so that any encoding passes through unchanged.
import { decodeLatin1, decodeUtf8OrLatin1 } from '../latin1.js';
import { chooseColumns, type ChosenColumn, NEW_COLUMN, patternOf, ROW_NUMBER } from './choose-columns.js';
import type { ColumnCall } from './column-call.js';
import { justifier, lengthOf, measureCell, type Widths } from './justify.js';
import { COLUMN_FACTS, unpadded } from './layout.js';
import { cellFormatter } from './printf.js';
import type { RowPlan } from './row-writer.js';

export interface TableHeader {
  preamble: string[];
  headline: string;
  dashline: string;
  names: string[];
}

/** What the first of two passes learns of one table, and the second uses. */
export interface Measurement {
  widths: Widths[];
  isMeasuring: boolean;
}

const decoded = (raw: string) => decodeUtf8OrLatin1(Uint8Array.from(raw, (character) => character.charCodeAt(0)));
const encoded = (text: string) => decodeLatin1(new TextEncoder().encode(text));

/** A unit follows its column to a new name, and a declared type does not outlive a new format. */
function withFactsUpdated({ preamble, names }: TableHeader, columns: ChosenColumn[]): string[] {
  const keys = new Map<string, string | undefined>();
  for (const { source, name, format } of columns.filter((column) => column.source >= 0)) {
    for (const fact of COLUMN_FACTS)
      keys.set(`${names[source]}_${fact}`, format && fact === 'type' ? undefined : `${encoded(name)}_${fact}`);
  }
  return preamble.flatMap((line) => {
    const key = line.slice(0, Math.max(line.indexOf('\t'), 0));
    return keys.has(key) ? (keys.get(key)?.concat(line.slice(key.length)) ?? []) : line;
  });
}

function headerLines({ parts }: ColumnCall, preamble: string[], headline: string, dashline: string): string[] {
  const end = parts.has('headline') ? preamble.length : preamble.findLastIndex((line) => line.trim() !== '') + 1;
  const values = preamble.filter((line) => /^[A-Za-z_][\w.-]* *\t/.test(line));
  return [
    ...(parts.has('preamble') ? preamble.slice(0, end) : []),
    ...(parts.has('values') ? ['Name\tValue', '----\t-----', ...values] : []),
    ...(parts.has('headline') ? [headline] : []),
    ...(parts.has('dashline') ? [dashline] : []),
  ];
}

/** The header to print for a table, undefined if the table is not wanted, and what to do with its rows. */
export function startTable(
  call: ColumnCall,
  header: TableHeader,
  { widths, isMeasuring }: Measurement,
): { lines?: string[]; plan: RowPlan } {
  const skip = {
    inputColumns: header.names.length,
    sources: new Int32Array(),
    rewrites: [],
    doubled: false,
    strict: call.checks,
  };
  const title = header.preamble.length > 0 ? decoded(header.preamble[0]).trim() : undefined;
  if (call.tables !== undefined && !(title && (title === call.tables || patternOf(call.tables).test(title))))
    return { plan: skip };

  const names = header.names.map(decoded);
  const columns = chooseColumns(call, names);
  const [nameCells, dashCells] = [header.headline.split('\t'), header.dashline.split('\t')];
  const layouts = columns.map((column, index) => {
    const { source } = column;
    const isAsNamed = column.name === names[source];
    const name = isAsNamed ? unpadded(nameCells[source]) : encoded(column.name);
    const format = column.format ? cellFormatter(column.format) : undefined;
    if (column.justification === 'p') {
      const dashline = isAsNamed ? dashCells[source] : '-'.repeat(Math.max(lengthOf(name), 1));
      return {
        headline: isAsNamed ? nameCells[source] : name,
        dashline,
        cell: format ?? (source === ROW_NUMBER ? String : undefined),
      };
    }
    const known = (widths[index] ??= { cell: 0, whole: 0, fraction: 0 });
    const layout = justifier(name, column, known);
    const place = isMeasuring ? (cell: string) => (measureCell(cell, known), '') : layout.cell;
    return { ...layout, cell: format ? (cell: string) => place(format(cell)) : place };
  });
  const [headline, dashline] = (['headline', 'dashline'] as const).map((key) =>
    layouts.map((each) => each[key]).join('\t'),
  );
  const lines = headerLines(call, withFactsUpdated(header, columns), headline, dashline);
  if (!isMeasuring && !call.parts.has('rows')) return { lines, plan: skip };
  const sources = Int32Array.from(columns, ({ source, emptied }) => (emptied ? NEW_COLUMN : source));
  return { lines, plan: { ...skip, sources, rewrites: layouts.map(({ cell }) => cell), doubled: call.doubled } };
}
