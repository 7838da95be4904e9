import type { Column, Table } from '../table.js';
import { decodeText } from '../text.js';
import { COLUMN_FACTS, namesOver, NO_DASHLINE, StarbaseError, unpadded } from './layout.js';
import { typedColumn } from './typed-values.js';

/** The first table of a file, as text. */
export interface StarbaseText {
  /** Header values: each keyword with what follows it. */
  values: Map<string, string[]>;
  names: string[];
  /** Each has a cell for every name. Lines count from 1. */
  rows: { line: number; cells: string[] }[];
}

const SNIFFED_BYTES = 1 << 18;
const linesOf = (bytes: Uint8Array) => decodeText(bytes).split('\n');
const dashlineIndex = (lines: string[]) => lines.findIndex((line, i) => namesOver(lines[i - 1], line));

export function looksLikeStarbase(bytes: Uint8Array): boolean {
  const lines = linesOf(bytes.subarray(0, SNIFFED_BYTES));
  const at = dashlineIndex(lines);
  if (at < 0) return false;
  // Under a number, dashes are missing values; under a title, they may be a rule above some other kind of table.
  if (lines.slice(0, at).some((line) => /^[\s\d.,+-]*\d[\s\d.,+-]*$/.test(line))) return false;
  if (lines[at].trim().includes('\t')) return true;
  const body = lines.slice(at + 1);
  const isWord = /^\s*[^\s,;|]+\s*$/.test(lines[at - 1]);
  const declared = lines.includes(`${unpadded(lines[at - 1])}_type\tstring`);
  return declared || (isWord && !body.some((line) => /\S[\t;|]|[^\s\d],|\d +[+-]?\d|,.*\./.test(line)));
}

export function parseStarbase(bytes: Uint8Array): StarbaseText {
  const lines = linesOf(bytes);
  if (lines.at(-1) === '') lines.pop();
  const at = dashlineIndex(lines);
  const names = at < 0 ? undefined : namesOver(lines[at - 1], lines[at]);
  if (!names) throw new StarbaseError(NO_DASHLINE);
  const values = new Map<string, string[]>();
  for (const line of lines.slice(0, at - 1)) {
    const [key, ...rest] = line.split('\t').map(unpadded);
    if (rest.length > 0) values.set(key, rest);
  }
  // A blank row is a row of nulls only in a table that declares its types, as those that we write do.
  const isExact = values.has(`${names[0]}_type`);
  const rows: StarbaseText['rows'] = [];
  for (let i = at + 1; i < lines.length; i++) {
    if (lines[i].startsWith('\f')) {
      if (lines.slice(i).every((line) => line.trim() === '')) break;
      throw new StarbaseError(`Line ${i + 1} starts a second table. Pick one with: slitworks column -t NAME`);
    }
    const cells = lines[i].split('\t').map(unpadded);
    if (lines[i].trim() === '' && !(isExact && cells.length === names.length)) continue;
    if (!isExact && /^(#|```)/.test(lines[i]) && cells.length < names.length) continue;
    if (cells.slice(names.length).some(Boolean))
      throw new StarbaseError(`Line ${i + 1} has ${cells.length} cells under a header of ${names.length}.`);
    rows.push({ line: i + 1, cells: names.map((_, column) => cells[column] ?? '') });
  }
  return { values, names, rows };
}

/** An empty cell is null. Types, shapes, units and formats come from header values such as `WAVE_unit`, if any. */
export function readStarbase(bytes: Uint8Array): Table {
  const { values, names, rows } = parseStarbase(bytes);
  const lines = rows.map(({ line }) => line);
  const columns = names.map((name, index): Column => {
    const facts = COLUMN_FACTS.map((key) => [key, values.get(`${name}_${key}`)?.join(' ').trim() || undefined]);
    return typedColumn({ ...Object.fromEntries(facts), name, lines, cells: rows.map((row) => row.cells[index]) });
  });
  return { rows: rows.length, columns };
}
