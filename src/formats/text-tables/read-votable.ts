import { parseXml, XmlElement } from '@rgrove/parse-xml';
import type { Column, Table } from '../table.js';
import { decodeText } from '../text.js';
import { buildColumn, type ColumnLabels, elementParser, excerpt, reading, TableError } from './build-column.js';
import type { Cells, Element, ElementKind } from './cells.js';
import { FORMAT_KEY } from './python-format.js';
import { type BinaryField, binaryRows } from './votable-binary.js';

interface Field extends BinaryField, Pick<Cells, 'kind' | 'shape'> {
  labels: ColumnLabels;
  /** The length of each string, where a cell holds several. */
  stringLength?: number;
  nullElement: Element;
}

const KINDS = new Map<string, ElementKind>([
  ['boolean', 'bool'],
  ['bit', 'bool'],
  ['unsignedByte', 'uint8'],
  ['short', 'int16'],
  ['int', 'int32'],
  ['long', 'int64'],
  ['float', 'float32'],
  ['double', 'float64'],
  ['floatComplex', 'float32'],
  ['doubleComplex', 'float64'],
  ['char', 'string'],
  ['unicodeChar', 'string'],
]);

export function looksLikeVotable(bytes: Uint8Array): boolean {
  const start = decodeText(bytes.subarray(0, 8192));
  return /^\s*</.test(start) && /<(\w+:)?VOTABLE[\s>]/.test(start);
}

const localName = ({ name }: XmlElement) => name.slice(name.indexOf(':') + 1);

const children = (parent: XmlElement | undefined, ...names: string[]): XmlElement[] =>
  (parent?.children ?? []).filter(
    (child): child is XmlElement => child instanceof XmlElement && names.includes(localName(child)),
  );

const tablesIn = (parent: XmlElement): XmlElement[] =>
  children(parent, 'VOTABLE', 'RESOURCE', 'TABLE').flatMap((child) =>
    localName(child) === 'TABLE' ? child : tablesIn(child),
  );

/** VOUnits' `erg.cm**-2` as FITS spells it: `erg cm-2`. Other forms are left alone. */
function fitsUnit(unit: string | undefined): string | undefined {
  const factors = unit?.split('.');
  if (!factors?.every((factor) => /^[A-Za-z]+(\*\*-?\d+)?$/.test(factor))) return unit;
  return factors.join(' ').replaceAll('**', '');
}

/** A format kept in a LINK, or else the one that width and precision describe. */
function formatOf(field: XmlElement, kind: ElementKind): string | undefined {
  const kept = children(field, 'LINK').find(({ attributes }) => attributes.title === FORMAT_KEY);
  if (kept) return kept.attributes.value;
  const { width = '', precision = '' } = field.attributes;
  if (!/^[1-9]\d?$/.test(width)) return undefined;
  if (kind.includes('int')) return `I${width}`;
  const [, letter, digits] = /^([EF]?)(\d\d?)$/.exec(precision) ?? [];
  if (!digits || !kind.startsWith('float')) return undefined;
  return letter === 'E' ? `E${width}.${Math.max(Number(digits) - 1, 0)}` : `F${width}.${digits}`;
}

function fieldOf(field: XmlElement, index: number): Field {
  const { ID, name = ID ?? `COL${index + 1}`, datatype = '', arraysize = '', unit } = field.attributes;
  const kind = KINDS.get(datatype);
  if (!kind) throw new TableError(`Field ${name} has the unknown datatype ${excerpt(datatype)}.`);
  if (!/^(\d+x)*\d*\*?$/.test(arraysize))
    throw new TableError(`Field ${name} has the arraysize ${excerpt(arraysize)}.`);
  const isVariable = arraysize.endsWith('*');
  const fixed = (arraysize.replace(/\d*\*$/, '').match(/\d+/g) ?? []).map(Number);
  const axes = [...(datatype.endsWith('Complex') ? [2] : []), ...fixed];
  const description = children(field, 'DESCRIPTION')[0]?.text.trim();
  const nullText = children(field, 'VALUES')[0]?.attributes.null;
  const place = () => `The null of field ${name}`;
  return {
    labels: { name, unit: fitsUnit(unit), format: formatOf(field, kind), description },
    datatype,
    kind,
    isVariable,
    count: axes.reduce((product, length) => product * length, 1),
    shape: kind === 'string' ? (isVariable ? [] : axes.slice(1)) : isVariable ? 'variable' : axes,
    stringLength: kind === 'string' && !isVariable && axes.length > 1 ? axes[0] : undefined,
    nullElement: nullText === undefined ? undefined : reading(place, () => elementParser(kind)(nullText)),
  };
}

function cellParser({ kind, datatype, count, isVariable }: Field): (text: string) => Element[] {
  if (kind === 'string') return (text) => [text];
  const element = elementParser(kind);
  return (text) => {
    const tokens = text.match(datatype === 'bit' ? /\S/g : count === 1 && !isVariable ? /\S+/g : /[^\s,]+/g) ?? [];
    if (!isVariable && tokens.length > 0 && tokens.length !== count)
      throw new TableError(`The cell has ${tokens.length} elements, not ${count}.`);
    return tokens.map((token) =>
      token === '?' || (kind !== 'bool' && /^nan$/i.test(token)) ? undefined : element(token),
    );
  };
}

function rowsOf(table: XmlElement, fields: Field[]): Element[][][] {
  const [data] = children(children(table, 'DATA')[0], 'TABLEDATA', 'BINARY', 'BINARY2', 'FITS');
  if (!data) return [];
  if (localName(data) !== 'TABLEDATA') {
    const [stream] = children(data, 'STREAM');
    if (localName(data) === 'FITS' || stream?.attributes.encoding !== 'base64' || stream.attributes.href)
      throw new TableError("The VOTable's rows are in FITS or in another file. Save it as TABLEDATA or BINARY2.");
    return [...binaryRows(stream.text, fields, localName(data) === 'BINARY2')];
  }
  const parsers = fields.map(cellParser);
  return children(data, 'TR').map((row, index) => {
    const cells = children(row, 'TD');
    if (cells.length !== fields.length)
      throw new TableError(`Row ${index + 1} has ${cells.length} cells, but there are ${fields.length} fields.`);
    return cells.map(({ text }, k) =>
      reading(
        () => `Row ${index + 1}, column ${fields[k].labels.name}`,
        () => parsers[k](text),
      ),
    );
  });
}

function stringsOf(text: string, { stringLength: length, isVariable }: Field): string[] {
  const unpadded = (part: string) => (isVariable ? part.split('\0')[0] : part.split('\0')[0].trimEnd());
  if (!length) return [unpadded(text)];
  return Array.from({ length: Math.ceil(text.length / length) }, (_, k) =>
    unpadded(text.slice(k * length, (k + 1) * length)),
  );
}

function columnOf(field: Field, cells: Element[][]): Column {
  const { kind, labels, datatype, nullElement } = field;
  const present = cells.map((cell) =>
    (kind === 'string' ? stringsOf(String(cell[0] ?? ''), field) : cell).map((element) =>
      element === nullElement ? undefined : element,
    ),
  );
  const column = buildColumn(labels, field, present);
  if (!datatype.endsWith('Complex')) return column;
  const { dimensions = [], ...rest } = column;
  return { ...rest, complex: true, ...(dimensions.length > 2 && { dimensions: dimensions.slice(1) }) };
}

/** The first table of a VOTable, with its rows as TABLEDATA, BINARY or BINARY2. Nothing that it links to is fetched. */
export function readVotable(bytes: Uint8Array): Table {
  let tables;
  try {
    const { root } = parseXml(decodeText(bytes).trimStart());
    tables = root ? tablesIn(root) : [];
  } catch (error) {
    throw new TableError(`The VOTable is not well-formed XML: ${(error as Error).message.split('\n')[0]}`);
  }
  const table = tables.find((each) => children(each, 'DATA').length > 0) ?? tables[0];
  if (!table) throw new TableError('The VOTable holds no TABLE.');
  const { ref } = table.attributes;
  const model = (ref && tables.find(({ attributes }) => attributes.ID === ref)) || table;
  const fields = children(model, 'FIELD').map(fieldOf);
  const rows = rowsOf(table, fields);
  const cellsAt = (k: number) => rows.map((row) => row[k]);
  return { rows: rows.length, columns: fields.map((field, k) => columnOf(field, cellsAt(k))) };
}
