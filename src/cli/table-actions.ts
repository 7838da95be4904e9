import { readFileSync, statSync } from 'node:fs';
import { format as formatPath, parse as parsePath } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { checkLimit, resolveLimits } from '../formats/limits.js';
import { columnNumber, definitionOfWords, planColumn } from '../formats/tables/column-definition.js';
import { createTable } from '../formats/tables/create-table.js';
import { printTable } from '../formats/tables/print-table.js';
import { addColumnToFile, convertTable, openTable, writeTable } from '../formats/tables/table-file.js';
import { tableFormatOfName } from '../formats/tables/table-formats.js';
import { suggestion } from '../recipes/nearest-name.js';
import { EXIT, type ExitStatus, UsageError } from './command.js';
import type { TableCall } from './commands/table.js';
import { printable } from './progress-bar.js';
import { replaceFile } from './replace-file.js';

interface Action {
  syntax: string;
  words: [least: number, most: number];
  options: (keyof TableCall)[];
  run(words: string[], call: TableCall): Promise<ExitStatus> | Promise<void>;
}

const TABLE_SUFFIXES = ['.fits', '.tbl'];
const SIZE = /^(\d{1,9}|\*)$/;

const warn = (message: string) => process.stderr.write(`slitworks: ${printable(message)}\n`);
const statOf = (path: string) => statSync(path, { throwIfNoEntry: false });

/** MIDAS lets a name go without its suffix. */
function find(name: string, suffixes: readonly string[]): string | undefined {
  if (name === '-') return name;
  return [name, ...suffixes.map((suffix) => name + suffix)].find((path) => statOf(path)?.isDirectory() === false);
}

function mustFind(name: string, suffixes: readonly string[]): string {
  const path = find(name, suffixes);
  if (path === undefined) throw new Error(`There is no file ${name}.`);
  return path;
}

async function read(path: string): Promise<Uint8Array> {
  if (path === '-') return buffer(process.stdin);
  checkLimit(statSync(path).size, resolveLimits().fileBytes, 'bytes');
  return readFileSync(path);
}

function write(path: string, bytes: Uint8Array): void {
  if (path === '-') process.stdout.write(bytes);
  else replaceFile(path, bytes);
}

function refuseToOverwrite(out: string, ...inputs: (string | undefined)[]): void {
  const target = statOf(out);
  for (const input of inputs) {
    const source = input === undefined ? undefined : statOf(input);
    if (target?.isFile() && source?.ino === target.ino && source.dev === target.dev)
      throw new UsageError(`${out} is an input too, and would be lost. Name another file to write.`);
  }
}

function sizeOf(flag: string, text = '*'): number | undefined {
  if (!SIZE.test(text)) throw new UsageError(`${flag} must be a whole number or *, not "${text}".`);
  return Number(text) || undefined;
}

function organizationOf(text: string | undefined): 'record' | 'transposed' | undefined {
  if (text === undefined) return undefined;
  const found = (['record', 'transposed'] as const).find((name) => text && name.startsWith(text.toLowerCase()));
  if (!found) throw new UsageError(`The organization is RECORD or TRANSPOSED, not "${text}".`);
  return found;
}

function formatFileOf(out: string, named: string | undefined): string | undefined {
  if (named === undefined || named === '?') {
    const path = find(formatPath({ ...parsePath(out), base: '', ext: '.fmt' }), []) ?? find('table.fmt', []);
    if (path) warn(`The format file is ${path}.`);
    return path;
  }
  const path = find(`${named}.fmt`, []) ?? find(named, []);
  if (!path) warn(`There is no format file ${named}, so the data are read in free format.`);
  return path;
}

async function create([out, ...rest]: string[], call: TableCall): Promise<void> {
  // MIDAS's own order has the numbers of columns and rows before the data.
  const hasSizes = rest.length > 2 && SIZE.test(rest[0]) && SIZE.test(rest[1]);
  const [columnsText = call.columns, rowsText = call.rows] = hasSizes ? rest.splice(0, 2) : [];
  const [dataName, formatName, order = call.organization, ...excess] = rest;
  if (excess.length > 0) throw new UsageError('Call table create OUT DATA [FORMAT].');
  const columns = sizeOf('--columns', columnsText);
  sizeOf('--rows', rowsText);
  const organization = organizationOf(order);
  const dataPath = /^null$/i.test(dataName) ? undefined : mustFind(dataName, ['.dat']);
  const formatFile = dataPath && formatFileOf(out, formatName);
  // In MIDAS the three may share one name, and differ by their suffixes.
  const path = out === dataName && dataPath !== out ? `${out}.fits` : out;
  refuseToOverwrite(path, dataPath, formatFile);
  const format = formatFile ? await read(formatFile) : undefined;
  const table = createTable(dataPath ? await read(dataPath) : undefined, { format, columns, warn });
  write(path, writeTable(table, call.to ?? tableFormatOfName(path) ?? 'fits', { organization, warn }));
}

async function addColumn([name, label, ...words]: string[], { hdu, out }: TableCall): Promise<void> {
  let definition;
  try {
    planColumn((definition = definitionOfWords(label, words)));
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
  const path = mustFind(name, TABLE_SUFFIXES);
  const { bytes, keepsAll } = addColumnToFile(await read(path), definition, { hdu, warn });
  if (!keepsAll && out === undefined && path !== '-')
    throw new Error(`Rewriting ${path} could lose its comments, metadata or compression. Name a new file with --out.`);
  write(out ?? path, bytes);
}

async function hasColumn([name, label]: string[], { hdu }: TableCall): Promise<ExitStatus> {
  const path = find(name, TABLE_SUFFIXES);
  const number = path ? columnNumber(openTable(await read(path), { hdu, warn }).table, label) : -2;
  process.stdout.write(`${number}\n`);
  return number > 0 ? EXIT.done : EXIT.failed;
}

async function print([name, ...labels]: string[], { hdu }: TableCall): Promise<void> {
  const { table } = openTable(await read(mustFind(name, TABLE_SUFFIXES)), { hdu, warn });
  const names = table.columns.map((column) => column.name);
  const chosen = labels.map((label) => {
    const number = columnNumber(table, label);
    if (number < 0) throw new Error(`There is no column ${label}.${suggestion(label, names)}`);
    return table.columns[number - 1];
  });
  process.stdout.write(printTable(chosen.length > 0 ? { ...table, columns: chosen } : table));
}

async function convert([name, out]: string[], { hdu, to }: TableCall): Promise<void> {
  const format = to ?? tableFormatOfName(out);
  if (!format) throw new UsageError(`The name ${out} does not tell the format. Give it with --to.`);
  const path = mustFind(name, TABLE_SUFFIXES);
  refuseToOverwrite(out, path);
  write(out, convertTable(await read(path), format, { hdu, warn }));
}

const ACTIONS = new Map<string, Action>([
  [
    'create',
    { syntax: 'OUT DATA [FORMAT]', words: [2, 6], options: ['columns', 'rows', 'organization', 'to'], run: create },
  ],
  [
    'add-column',
    { syntax: 'TABLE LABEL [UNIT] [FORMAT] [TYPE]', words: [2, 5], options: ['hdu', 'out'], run: addColumn },
  ],
  ['has-column', { syntax: 'TABLE LABEL', words: [2, 2], options: ['hdu'], run: hasColumn }],
  ['print', { syntax: 'TABLE [LABEL...]', words: [1, Infinity], options: ['hdu'], run: print }],
  ['convert', { syntax: 'TABLE OUT', words: [2, 2], options: ['hdu', 'to'], run: convert }],
]);

/** The work of the `table` command. */
export async function runTableAction([name, ...words]: string[], call: TableCall): Promise<ExitStatus> {
  const action = ACTIONS.get(name);
  if (!action) throw new UsageError(`table has no action "${name}".${suggestion(name, [...ACTIONS.keys()])}`);
  const [least, most] = action.words;
  if (words.length < least || words.length > most) throw new UsageError(`Call table ${name} ${action.syntax}.`);
  const stray = Object.keys(call).find((option) => !action.options.includes(option as keyof TableCall));
  if (stray) throw new UsageError(`--${stray} does not apply to table ${name}.`);
  return (await action.run(words, call)) ?? EXIT.done;
}
