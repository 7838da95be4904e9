import { decodeText } from '../text.js';
import { excerpt, reading, TableError } from '../text-tables/build-column.js';
import { type ColumnPlan, planColumn } from './column-definition.js';
import { parseDisplayFormat } from './display-format.js';

export interface FieldDefinition extends ColumnPlan {
  /** The first and last character, from 1. */
  positions?: [first: number, last: number];
}

/** What a MIDAS .fmt file says. */
export interface FormatFile {
  fields: FieldDefinition[];
  rows?: number;
  columns?: number;
  /** Each character separates fields. */
  separators?: string;
}

/** MIDAS takes any start of a command's words. */
const DEFINE_FIELD = /^DEF[A-Z]*\/F[A-Z]*$/i;

function fieldOf(words: string[], number: number): FieldDefinition {
  const count = words.findIndex((word) => !/^\d+$/.test(word));
  const [type, ...rest] = words.slice(count);
  if (count < 0 || count > 2) throw new TableError('Write DEFINE/FIELD [first last] type [format] :label ["unit"].');
  const [first, last = first] = words.slice(0, count).map(Number);
  if (first < 1 || last < first)
    throw new TableError(`The positions ${first} to ${last} are no range that starts from 1.`);
  const take = (wanted: (word: string) => unknown) => {
    const index = rest.findIndex(wanted);
    return index < 0 ? undefined : rest.splice(index, 1)[0];
  };
  const marked = take((word) => word.startsWith(':'));
  const quoted = take((word) => word.startsWith('"'));
  // Without its colon, a lone word such as B1 is the label.
  const format = take((word) => parseDisplayFormat(word) && (marked || rest.length > 1 || word.includes('.')));
  const label = marked ?? rest.shift() ?? defaultLabel(number);
  const unit = quoted ?? take((word) => !/^[A-Z]\d+\.\d+$|^"/i.test(word));
  if (rest.length > 0) throw new TableError(`${excerpt(rest[0])} is no format, label or unit.`);
  const plan = planColumn({ label, unit, format, type }, count > 0 ? last - first + 1 : 1);
  return { ...plan, ...(count > 0 && { positions: [first, last] }) };
}

export const defaultLabel = (number: number): string => `LAB${String(number).padStart(3, '0')}`;

function applyStatement(file: FormatFile, text: string): void {
  const separators = /^FS\s*=?\s*(?:"(.+?)"|'(.+?)'|([^\s"=]+))\s*(!.*)?$/i.exec(text);
  const words = [...(text.match(/"[^"]*"|!.*|[^\s"]+|"/g) ?? [])].filter((word) => !word.startsWith('!'));
  const size = /^(ROWS|COLUMNS)\s*=?\s*(\d{1,9})$/i.exec(words.join(' '));
  if (separators) file.separators = (separators[1] ?? separators[2] ?? separators[3]).replaceAll('\\t', '\t');
  else if (words.includes('"')) throw new TableError('A quotation mark is not closed.');
  else if (size) file[size[1].toLowerCase() as 'rows' | 'columns'] = Number(size[2]);
  else if (DEFINE_FIELD.test(words[0])) {
    const field = fieldOf(words.slice(1), file.fields.length + 1);
    if (file.fields.some(({ name }) => name.toUpperCase() === field.name.toUpperCase()))
      throw new TableError(`The label ${field.name} is used twice.`);
    if (file.fields.length > 0 && !file.fields[0].positions !== !field.positions)
      throw new TableError('Give positions for every field, or for none.');
    if (file.fields.push(field) > 999) throw new TableError('A table holds 999 columns at most.');
  } else throw new TableError(`${excerpt(text)} is none of DEFINE/FIELD, ROWS n, COLUMNS n, FS = "..." and END.`);
}

export function parseFormatFile(bytes: Uint8Array): FormatFile {
  const file: FormatFile = { fields: [] };
  for (const [index, line] of decodeText(bytes).split('\n').entries()) {
    const text = line.replace(/[“”„]/g, '"').replace('\x1a', '').trim();
    if (/^END\b/i.test(text)) break;
    if (text === '' || /^[!#]/.test(text)) continue;
    reading(
      () => `Line ${index + 1} of the format file`,
      () => applyStatement(file, text),
    );
  }
  return file;
}
