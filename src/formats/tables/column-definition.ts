import { type Column, findColumn, type Table } from '../table.js';
import { buildColumn, type ColumnLabels, excerpt, MOST_ELEMENTS, TableError } from '../text-tables/build-column.js';
import type { Element, ElementKind } from '../text-tables/cells.js';
import { columnFormatOf, parseDisplayFormat } from './display-format.js';

/** A column in MIDAS's terms. */
export interface ColumnDefinition {
  /** With or without its colon. */
  label: string;
  unit?: string;
  /** `F8.3`, `R11.6`. Absent: the type's own. */
  format?: string;
  /** `R*4(12)`, `C*20`. Absent: `R*4`, or text if the format is `A`. */
  type?: string;
}

export interface ColumnPlan extends ColumnLabels {
  kind: ElementKind;
  depth: number;
  textLength?: number;
}

const TYPE = /^([RDIUC])(?:\*(\d{1,4}))?(?:\((\d{1,9})\))?$/i;
const NUMBER_TYPES: Record<string, [kind: ElementKind, format: string]> = {
  R: ['float32', 'E12.6'],
  R4: ['float32', 'E12.6'],
  R8: ['float64', 'D24.17'],
  D: ['float64', 'D24.17'],
  D8: ['float64', 'D24.17'],
  I: ['int32', 'I11'],
  I1: ['int8', 'I4'],
  I2: ['int16', 'I6'],
  I4: ['int32', 'I11'],
  U: ['uint32', 'I11'],
  U1: ['uint8', 'I4'],
  U2: ['uint16', 'I6'],
  U4: ['uint32', 'I11'],
};

const bareLabel = (label: string): string => label.replace(/^:/, '');
const unquoted = (text: string) => text.replace(/^"(.*)"$/, '$1').trim();

/** Checks a definition, and fills in its defaults. */
export function planColumn({ label, unit = '', format, type }: ColumnDefinition, textLength = 1): ColumnPlan {
  const name = bareLabel(label);
  if (!/^[A-Za-z]\w{0,67}$/.test(name))
    throw new TableError(`The label ${excerpt(label)} must be a letter, then at most 67 letters, digits and _.`);
  const shown = parseDisplayFormat(format ?? '');
  const shownLength = shown?.letter === 'A' ? shown.width : undefined;
  const [, letter = '', bytes = '', depth = '1'] = TYPE.exec(type?.toUpperCase() ?? (shownLength ? 'C' : 'R')) ?? [];
  const length = bytes ? Number(bytes) : Math.max(shownLength ?? 1, textLength);
  const known = letter === 'C' ? (['string', `A${length}`] as const) : NUMBER_TYPES[letter + bytes];
  if (!known || length === 0 || Number(depth) === 0) {
    throw new TableError(
      `${excerpt(type ?? '')} is not a type. The types are R*4, R*8, I*1, I*2, I*4, U*4 and C*n, with a depth as in R*4(12).`,
    );
  }
  const [kind, usual] = known;
  return {
    name,
    unit: unquoted(unit),
    format: format ? columnFormatOf(format, kind) : usual,
    kind,
    depth: Number(depth),
    ...(kind === 'string' && { textLength: length }),
  };
}

/** Sorts the words after a label by their form, since MIDAS takes them in any order. `?` or nothing skips one. */
export function definitionOfWords(label: string, words: readonly string[]): ColumnDefinition {
  const definition: ColumnDefinition = { label };
  const roleOf = (word: string, index: number) => {
    if (/^[A-Z]\*\d|^[RDIUC]\(/i.test(word) && !word.includes('/')) return 'type';
    // The unit comes first, so there `m2` or `s` is one, and so is `s2` if a format follows.
    if (parseDisplayFormat(word) && !(index === 0 && words.slice(1).some(parseDisplayFormat))) return 'format';
    if (index > 0 && /^[RDIUC]$/i.test(word)) return 'type';
    return index === 0 || definition.unit === undefined ? 'unit' : index === 1 ? 'format' : 'type';
  };
  for (const [index, word] of words.entries()) {
    if (word.trim() === '' || word === '?') {
      if (index === 0) definition.unit = '';
      continue;
    }
    const role = roleOf(word, index);
    if (definition[role])
      throw new TableError(`Both ${excerpt(definition[role])} and ${excerpt(word)} give the ${role}.`);
    definition[role] = word;
  }
  return definition;
}

export function columnOfPlan(plan: ColumnPlan, cells: readonly Element[][]): Column {
  const { kind, depth, textLength } = plan;
  if (depth * (textLength ?? 1) * cells.length > 10 * MOST_ELEMENTS)
    throw new TableError(`Column ${plan.name} would be larger than the limit of ${10 * MOST_ELEMENTS} bytes.`);
  return { ...buildColumn(plan, { kind, shape: depth > 1 ? [depth] : [] }, cells), ...(textLength && { textLength }) };
}

/** From 1, or -1 if there is none, as MIDAS's M$EXISTC answers. `#2` asks for the second column. */
export function columnNumber(table: Table, label: string): number {
  const column = /^#\d+$/.test(label) ? table.columns[Number(label.slice(1)) - 1] : findColumn(table, bareLabel(label));
  return column ? table.columns.indexOf(column) + 1 : -1;
}

/** The table with one more column, which is null in every row. */
export function addColumn(table: Table, definition: ColumnDefinition): Table {
  const plan = planColumn(definition);
  const present = findColumn(table, plan.name);
  if (present) throw new TableError(`The table already has a column ${present.name}.`);
  if (table.rows > MOST_ELEMENTS) throw new TableError(`The table has more rows than the limit of ${MOST_ELEMENTS}.`);
  return { ...table, columns: [...table.columns, columnOfPlan(plan, new Array<Element[]>(table.rows).fill([]))] };
}
