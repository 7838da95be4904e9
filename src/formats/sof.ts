import { decompress } from './compression/decompress.js';
import { FitsError } from './fits-error.js';
import { readTable, tableFormatOf } from './read-table.js';
import { columnTitled } from './text-tables/saved-table.js';
import { DelimitedError } from './text-tables/typed-numbers.js';
import { decodeText } from './text.js';

export interface SofEntry {
  /** As written: variables and relative paths are the caller's to resolve. */
  path: string;
  /** In upper case. */
  tag: string;
  /** Counted from 1. */
  line: number;
}

export class SofError extends Error {
  override readonly name = 'SofError';
}

const MOST_BYTES = 2 ** 26;
const TAG = /^[A-Za-z][\w-]*$/;
const FRAME_GROUP = /^(RAW|CALIB|PRODUCT)$/i;

const PATH_TITLE = /^(path|file|file[_ ]?name|frame|name)$/i;
const TAG_TITLE = /^(tag|category|catg|type)$/i;
/** What follows the path in a spreadsheet's row. */
const SEPARATED_TAG = /["']?[,;|] ?"?([A-Za-z][\w-]*)"?(?:[,;|] ?"?(?:RAW|CALIB|PRODUCT)"?)?[,;| ]*$/i;

/** In `night #2/a.fits` the # is part of a path. */
const startsComment = (word: string, previous: string) =>
  word.startsWith('#') && (!/[/\\.]/.test(word) || /^[A-Z][A-Z\d_]+$/.test(previous));

function parseEntry(text: string, line: number): SofEntry {
  const separated = !/\s#/.test(text) && /\.\w/.test(text) && SEPARATED_TAG.exec(text);
  if (separated && separated.index > 0) {
    const path = text.slice(0, separated.index).replace(/^["']/, '').trim();
    return { path, tag: separated[1].toUpperCase(), line };
  }
  const quoted = /^(["'])(.+?)\1(?=\s|$)/.exec(text);
  const words = [...text.matchAll(/\S+/g)].filter((word) => !quoted || word.index > quoted[0].length);
  const pathWords = quoted ? 0 : 1;
  const comment = words.findIndex(([word], i) => startsComment(word, i > pathWords ? words[i - 1][0] : ''));
  if (comment >= pathWords) words.length = comment;
  if (words.length > pathWords + 1 && FRAME_GROUP.test(words[words.length - 1][0])) words.pop();
  const tag = words.length > pathWords ? words.pop() : undefined;
  if (!tag || !TAG.test(tag[0]) || (quoted && words.length > 0)) {
    throw new SofError(
      `Line ${line} of the SOF is not a path followed by a tag: ${JSON.stringify(text.slice(0, 200))}`,
    );
  }
  return { path: quoted ? quoted[2] : text.slice(0, tag.index).trimEnd(), tag: tag[0].toUpperCase(), line };
}

function entriesOfTable(bytes: Uint8Array): SofEntry[] {
  const table = readTable(bytes, { titles: TAG_TITLE });
  const [paths, tags] = [PATH_TITLE, TAG_TITLE].map((title) => columnTitled(table, title));
  if (!paths || !tags) throw new SofError('A SOF that is a table needs the columns FILE and TAG.');
  return Array.from({ length: table.rows }, (_, row) => {
    const [path, tag] = [paths, tags].map(({ values }) =>
      Number.isNaN(values[row]) ? '' : String(values[row]).trim(),
    );
    const line = table.source.lines?.[row] ?? row + 1;
    if (!path || !TAG.test(tag)) throw new SofError(`Line ${line} of the SOF does not have both a path and a tag.`);
    return { path, tag: tag.toUpperCase(), line };
  });
}

const titlesIn = (line: string) => line.split(/[\s,;|"]+/).filter(Boolean);

/** `frame TYPE` could be an entry too, but no frame is called that. */
const isHeader = (line: string) =>
  !/^\s*#|[./\\]/.test(line) &&
  [PATH_TITLE, TAG_TITLE].every((title) => titlesIn(line).some((word) => title.test(word)));

function entriesOfText(bytes: Uint8Array): SofEntry[] {
  const lines = decodeText(bytes).split('\n');
  const header = lines.findIndex(isHeader);
  const entry = lines.findIndex((line) => !/^\s*#/.test(line) && /\.(t?fits?|fts|fz)\b/i.test(line));
  const isTitled = header >= 0 && !(entry >= 0 && entry < header);
  if (isTitled && (/[\t,;|]/.test(lines[header]) || !PATH_TITLE.test(titlesIn(lines[header])[0])))
    return entriesOfTable(new TextEncoder().encode(lines.fill('', 0, header).join('\n')));
  return lines.flatMap((line, index) => {
    const text = line.trim();
    const isSkipped = (isTitled && index <= header) || /^[\s,;|]*$|^#/.test(text);
    return isSkipped ? [] : [parseEntry(text, index + 1)];
  });
}

/**
 * Reads a set of frames: lines of `path TAG [RAW|CALIB]`, with `#` comments, or a table in any format with the columns
 * FILE and TAG. In FITS, ECSV and VOTable an entry's `line` is its row.
 */
export function parseSof(stored: Uint8Array): SofEntry[] {
  try {
    const bytes = decompress(stored, { fileBytes: MOST_BYTES });
    return tableFormatOf(bytes) === 'delimited' ? entriesOfText(bytes) : entriesOfTable(bytes);
  } catch (cause) {
    if (!(cause instanceof DelimitedError || cause instanceof FitsError)) throw cause;
    throw new SofError(`The SOF cannot be read. ${cause.message}`, { cause });
  }
}
