import { TableError } from '../text-tables/build-column.js';
import type { FieldDefinition } from './format-file.js';

const isBlank = (character: string) => character !== '\t' && /\s/.test(character);

/** Runs of blanks count once. Between two other separators stands an empty field. */
function splitAt(line: string, separators: string): string[] {
  const separates = (character: string) => separators.includes(isBlank(character) ? ' ' : character);
  const cells: string[] = [];
  let at = 0;
  const skipBlanks = () => {
    while (at < line.length && /\s/.test(line[at]) && (isBlank(line[at]) || !separates('\t'))) at++;
  };
  for (skipBlanks(); at < line.length; skipBlanks()) {
    const start = at;
    if (line[at] === '"') {
      do at = line.indexOf('"', at + 1) + 1;
      while (at > 0 && line[at] === '"');
      if (at === 0) throw new TableError('A quotation mark is not closed.');
      cells.push(line.slice(start + 1, at - 1).replaceAll('""', '"'));
    } else {
      while (at < line.length && !separates(line[at])) at++;
      cells.push(line.slice(start, at).trim());
    }
    skipBlanks();
    if (at < line.length && separates(line[at])) at++;
  }
  return cells;
}

/** The text of each element of a row. There may be more or fewer than `elements`, the field of each, asks for. */
export function separatedCells(line: string, elements: readonly FieldDefinition[], separators: string): string[] {
  const cells = splitAt(line, separators);
  const filled = cells.filter((cell) => cell !== '');
  // Tabs that only line the fields up.
  if (cells.length > elements.length && filled.length === elements.length && line.includes('\t')) return filled;
  while (cells.length > elements.length && cells.at(-1) === '') cells.pop();
  // A blank ends a number even where it is no separator, as when an editor has expanded the tabs.
  for (let k = 0; k < cells.length && cells.length < elements.length; k++) {
    const parts = /^(\S+)\s+(.+)$/.exec(cells[k]);
    if (parts && elements[k].kind !== 'string' && !/^[RST]/i.test(elements[k].format ?? ''))
      cells.splice(k, 1, parts[1], parts[2]);
  }
  return cells;
}

export function positionedCells(line: string, fields: readonly FieldDefinition[]): string[] {
  return fields.flatMap(({ name, depth, positions: [first, last] = [1, line.length] }) => {
    const text = line.slice(first - 1, last).trim();
    if (depth === 1) return text;
    const parts = splitAt(text, ' \t,');
    if (parts.length > depth) throw new TableError(`${name} has ${parts.length} elements, not ${depth}.`);
    return Array.from({ length: depth }, (_, k) => parts[k] ?? '');
  });
}

/** Fortran's list-directed input: blanks or commas separate, and `3*1.5` repeats. With semicolons, commas are decimal. */
export function freeCells(line: string, columns: number | undefined): string[] {
  const words = line.trim().split(/\s+/);
  const mayBeDecimal = words.length > 1 && /\d,\d/.test(line) && !/[.;]|,\s|\s,|,\S*,/.test(line);
  if (mayBeDecimal && columns === undefined)
    throw new TableError('A comma may be a decimal mark or a separator. State the number of columns.');
  if (mayBeDecimal && columns === words.length) return words;
  const separators = line.includes(';') ? '; ' : ', ';
  const cells = splitAt(line.replaceAll('\t', ' '), separators);
  if (line.trimEnd().endsWith(separators[0]) && cells.length + 1 === columns) cells.push('');
  return cells.flatMap((cell) => {
    const [, count, value] = /^([1-9]\d{0,2})\*([^*]*)$/.exec(cell) ?? [];
    return count ? new Array<string>(Number(count)).fill(value) : cell;
  });
}
