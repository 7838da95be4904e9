// The one entry for a table of the user's: it tells the format by content.
import { decompress } from './compression/decompress.js';
import { readFits } from './fits/read-fits.js';
import { startsAsFits } from './fits/structure.js';
import { StarbaseError } from './starbase/layout.js';
import { looksLikeStarbase, parseStarbase, readStarbase } from './starbase/read-starbase.js';
import { TableError } from './text-tables/build-column.js';
import { splitTitle } from './text-tables/find-header.js';
import { readDelimited, type DelimitedOptions } from './text-tables/read-delimited.js';
import { looksLikeEcsv, readEcsv } from './text-tables/read-ecsv.js';
import { looksLikeVotable, readVotable } from './text-tables/read-votable.js';
import type { SavedTable, TableSource } from './text-tables/saved-table.js';
import { DelimitedError } from './text-tables/typed-numbers.js';
import { decodeText } from './text.js';

export interface ReadTableOptions extends DelimitedOptions {
  /** The file's name, to stand before a message about its text. */
  name?: string;
}

const MOST_TEXT_MIB = 128;
const NOTE_BYTES = 1 << 18;

/** The format of bytes that are not compressed. What is none of the others is taken for delimited text. */
export function tableFormatOf(bytes: Uint8Array): TableSource['format'] {
  if (startsAsFits(bytes)) return 'fits';
  if (looksLikeEcsv(bytes)) return 'ecsv';
  if (looksLikeVotable(bytes)) return 'votable';
  return looksLikeStarbase(bytes) ? 'starbase' : 'delimited';
}

function fitsTable(bytes: Uint8Array, titles?: RegExp): SavedTable {
  const hdus = readFits(bytes);
  let first: SavedTable | undefined;
  for (const hdu of hdus) {
    if (hdu.type !== 'table') continue;
    const source: TableSource = { format: 'fits', titled: true, notes: [], headers: [hdu.header, hdus[0].header] };
    const table = { ...hdu.readTable(), source };
    if (!titles || table.columns.some(({ name }) => titles.test(name))) return table;
    first ??= table;
  }
  if (!first) throw new DelimitedError('It holds no table.');
  return first;
}

const startOf = (bytes: Uint8Array) => decodeText(bytes.subarray(0, NOTE_BYTES));

function ecsvNotes(bytes: Uint8Array): string[] {
  const lines = startOf(bytes).split('\n');
  return lines.filter((line) => line.startsWith('#'));
}

function votableNotes(bytes: Uint8Array): string[] {
  const [head] = startOf(bytes).split(/<(?:\w+:)?DATA[\s>]/, 1);
  return head.split('<').flatMap((element) => {
    if (/^(\w+:)?DESCRIPTION>/.test(element)) return element.slice(element.indexOf('>') + 1).trim();
    if (!/^(\w+:)?(PARAM|INFO)\s/.test(element)) return [];
    return ['name', 'value'].map((key) => new RegExp(`\\s${key}=["']([^"']*)`).exec(element)?.[1] ?? '').join(': ');
  });
}

function starbaseTable(bytes: Uint8Array): SavedTable {
  const lines = parseStarbase(bytes).rows.map(({ line }) => line);
  const notes = startOf(bytes).split('\n', (lines.at(0) ?? 1) - 1);
  const { rows, columns } = readStarbase(bytes);
  return {
    rows,
    columns: columns.map((column) => (column.unit ? column : { ...column, ...splitTitle(column.name) })),
    source: { format: 'starbase', titled: true, notes, lines },
  };
}

function textTable(bytes: Uint8Array, format: TableSource['format'], options: DelimitedOptions): SavedTable {
  if (bytes.length > MOST_TEXT_MIB * 2 ** 20)
    throw new DelimitedError(`A table in text may have up to ${MOST_TEXT_MIB} MiB.`);
  if (format === 'ecsv') return { ...readEcsv(bytes), source: { format, titled: true, notes: ecsvNotes(bytes) } };
  if (format === 'votable')
    return { ...readVotable(bytes), source: { format, titled: true, notes: votableNotes(bytes) } };
  return format === 'starbase' ? starbaseTable(bytes) : readDelimited(decodeText(bytes), options);
}

/**
 * A table in FITS, starbase, ECSV, VOTable, or CSV and its kin; plain, gzip or bzip2. Of a FITS file it is the first
 * table that has one of `titles`, or else the first. Throws a `FitsError` for damaged FITS or compression, and a
 * `DelimitedError` for any other fault.
 */
export function readTable(stored: Uint8Array, { name, ...options }: ReadTableOptions = {}): SavedTable {
  const bytes = decompress(stored);
  const format = tableFormatOf(bytes);
  try {
    return format === 'fits' ? fitsTable(bytes, options.titles) : textTable(bytes, format, options);
  } catch (cause) {
    if (!(cause instanceof DelimitedError || cause instanceof StarbaseError || cause instanceof TableError))
      throw cause;
    throw new DelimitedError(name ? `${name}: ${cause.message}` : cause.message, { cause });
  }
}
