import { parse } from 'yaml';
import type { Table } from '../table.js';
import { decodeUtf8OrLatin1 } from '../latin1.js';
import { decodeText } from '../text.js';
import {
  buildColumn,
  type ColumnLabels,
  elementParser,
  excerpt,
  isElementKind,
  reading,
  TableError,
} from './build-column.js';
import type { Cells, Element, ElementKind } from './cells.js';
import { displayFormatOf } from './python-format.js';

interface Declaration extends Pick<Cells, 'kind' | 'shape'> {
  labels: ColumnLabels;
  isJson: boolean;
  complex: boolean;
}

const SIGNATURE = /^\s*#\s*%ECSV/;
const KINDS: Record<string, ElementKind> = {
  str: 'string',
  float16: 'float32',
  float128: 'float64',
  complex64: 'float32',
  complex128: 'float64',
};
const JSON_TOKEN = /"(?:[^"\\]|\\.)*"|[^\s,[\]]+/g;

export const looksLikeEcsv = (bytes: Uint8Array): boolean => SIGNATURE.test(decodeText(bytes.subarray(0, 200)));

function declarationOf(entry: unknown): Declaration {
  const text = (key: string) => {
    const value = (entry as Record<string, unknown> | null)?.[key];
    return value === undefined || value === null || typeof value === 'object' ? undefined : String(value);
  };
  const name = text('name');
  if (name === undefined) throw new TableError('The ECSV header has a column without a name.');
  const array = /^(\w+)\[([\d, ]*)(null)?\]$/.exec(text('subtype') ?? '');
  const type = array?.[1] ?? text('datatype') ?? '';
  const kind = Object.hasOwn(KINDS, type) ? KINDS[type] : type;
  if (!isElementKind(kind)) throw new TableError(`Column ${name} has the unknown datatype ${excerpt(type)}.`);
  const complex = type.startsWith('complex');
  const axes = array?.[2].match(/\d+/g)?.map(Number).reverse() ?? [];
  const format = displayFormatOf(text('format'), (entry as { meta?: unknown }).meta);
  return {
    labels: { name, unit: text('unit'), format, description: text('description') },
    kind,
    shape: array?.[3] ? 'variable' : complex ? [2] : axes,
    isJson: array !== null,
    complex,
  };
}

function parseHeader(lines: string[]): { declarations: Declaration[]; delimiter: string } {
  let header;
  try {
    const yaml = lines.filter((line) => !line.startsWith('##')).map((line) => line.replace(/^# ?/, ''));
    header = parse(yaml.slice(1).join('\n'), { logLevel: 'error', uniqueKeys: false });
  } catch (error) {
    throw new TableError(`The ECSV header is not YAML: ${(error as Error).message.split('\n')[0]}`);
  }
  const { datatype, delimiter = ' ' } = header ?? {};
  if (!Array.isArray(datatype)) throw new TableError('The ECSV header has no list "datatype" of its columns.');
  if (delimiter !== ' ' && delimiter !== ',') throw new TableError('The delimiter of ECSV is a space or a comma.');
  return { declarations: datatype.map(declarationOf), delimiter };
}

/** A quoted cell may hold line ends, so records are not lines. */
function* records(text: string, delimiter: string, line: number): Generator<{ line: number; cells: string[] }> {
  const skipped = /[ \t]*(#[^\r\n]*)?(\r\n?|\n|$)/y;
  const cell =
    delimiter === ','
      ? /[ \t]*(?:"([^"]*(?:""[^"]*)*)"[ \t]*|(?![ \t"])([^,\r\n]*))(,|\r\n?|\n|$)/y
      : /[ \t]*(?:"([^"]*(?:""[^"]*)*)"|([^" \t\r\n][^ \t\r\n]*))([ \t]*(?:\r\n?|\n|$)|[ \t])/y;
  for (let at = 0; at < text.length; line++) {
    skipped.lastIndex = at;
    if (skipped.test(text)) {
      at = skipped.lastIndex;
      continue;
    }
    const record = { line, cells: [] as string[] };
    for (let more = true; more; at = cell.lastIndex) {
      cell.lastIndex = at;
      const match = cell.exec(text);
      if (!match) throw new TableError(`Line ${line}: a quotation mark does not close its cell.`);
      record.cells.push(match[1]?.replaceAll('""', '"') ?? match[2].trim());
      if (match[1]?.includes('\n')) line += match[1].split('\n').length - 1;
      more = cell.lastIndex < text.length ? !/[\r\n]/.test(match[3]) : match[3] === ',';
    }
    yield record;
  }
}

function jsonString(token: string): string {
  try {
    return String(JSON.parse(token));
  } catch {
    throw new TableError(`${excerpt(token)} is not a JSON string.`);
  }
}

function cellParser({ kind, shape, isJson, complex }: Declaration): (text: string) => Element[] {
  const element = elementParser(kind);
  if (complex) {
    return (text) => {
      const parts = text.replace(/^\(|j\)?$/g, '').split(/(?<=[^e])(?=[+-])/i);
      return text === '' ? [] : (parts.length === 1 ? ['0', ...parts] : parts).map(element);
    };
  }
  if (!isJson) return (text) => [element(text)];
  const width = shape === 'variable' ? undefined : shape.reduce((product, length) => product * length, 1);
  // JSON.parse would round 64-bit integers and refuse NaN.
  return (text) => {
    const tokens = text.match(JSON_TOKEN) ?? [];
    if (text !== '' && width !== undefined && tokens.length !== width)
      throw new TableError(`The cell has ${tokens.length} elements, not ${width}.`);
    return tokens.map((token) =>
      token === 'null' ? undefined : kind === 'string' ? jsonString(token) : element(token),
    );
  };
}

/** Astropy's Enhanced CSV, with types, units, descriptions, formats, nulls and array cells. */
export function readEcsv(bytes: Uint8Array): Table {
  // Line ends are left alone where the encoding allows, since a quoted cell may hold any.
  const text = bytes.subarray(0, 4).includes(0) ? decodeText(bytes) : decodeUtf8OrLatin1(bytes).replace(/^\uFEFF/, '');
  if (!SIGNATURE.test(text)) throw new TableError('The file is not ECSV: it does not start with "# %ECSV".');
  const end = /[\r\n][ \t]*[^#\s]/.exec(text)?.index ?? text.length;
  const head = text.slice(0, end).replace(/\r$/, '');
  const { declarations, delimiter } = parseHeader(head.trim().split(/\r\n?|\n/));
  const parsers = declarations.map(cellParser);
  const columns = declarations.map((): Element[][] => []);
  let rows = -1;
  for (const { line, cells } of records(text.slice(end), delimiter, head.split(/\r\n?|\n/).length)) {
    if (cells.length !== declarations.length)
      throw new TableError(`Line ${line} has ${cells.length} cells, but the header declares ${declarations.length}.`);
    rows++;
    for (const [k, { labels }] of declarations.entries()) {
      const place = () => `Line ${line}, column ${labels.name}`;
      if (rows > 0) columns[k].push(reading(place, () => parsers[k](cells[k])));
      else if (cells[k].trim().toLowerCase() !== labels.name.trim().toLowerCase())
        throw new TableError(`Line ${line} has ${excerpt(cells[k])} where the name ${labels.name} should stand.`);
    }
  }
  return {
    rows: Math.max(rows, 0),
    columns: declarations.map((declaration, k) => ({
      ...buildColumn(declaration.labels, declaration, columns[k]),
      ...(declaration.complex && { complex: true }),
    })),
  };
}
