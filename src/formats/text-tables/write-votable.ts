import { checkColumnLengths, type Column, type Table } from '../table.js';
import { cellsOf, encodeLines, type Cells, type Element, type ElementKind, type TableMeta } from './cells.js';
import { FORMAT_KEY } from './python-format.js';

export interface VotableOptions {
  name?: string;
  /** Written as PARAM elements. */
  meta?: TableMeta;
  /** By column name. */
  ucds?: Readonly<Record<string, string>>;
}

/** VOTable's only unsigned type is the byte, so the others widen. */
const DATATYPES: Record<Exclude<ElementKind, 'string'>, string> = {
  bool: 'boolean',
  int8: 'short',
  uint8: 'unsignedByte',
  int16: 'short',
  uint16: 'int',
  int32: 'int',
  uint32: 'long',
  int64: 'long',
  uint64: 'long',
  float32: 'float',
  float64: 'double',
};

/** XML has no way to hold most control characters. */
function xml(text: string): string {
  return text
    .replace(/[&<>"\t\r\n]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd');
}

function attributes(values: Record<string, string | undefined>): string {
  const given = Object.entries(values).flatMap(([key, value]) =>
    value === undefined ? [] : ` ${key}="${xml(value)}"`,
  );
  return given.join('');
}

/** FITS's `erg cm-2 s-1` as VOUnits spells it: `erg.cm**-2.s**-1`. Other forms are left alone. */
function voUnit(unit: string): string {
  const factors = unit.trim().split(/\s+/);
  if (!factors.every((factor) => /^[A-Za-z]+(-?\d+)?$/.test(factor))) return unit;
  return factors.map((factor) => factor.replace(/-?\d+$/, '**$&')).join('.');
}

const textType = (texts: readonly string[]) => ({
  datatype: texts.every((text) => /^[ -~]*$/.test(text)) ? 'char' : 'unicodeChar',
  arraysize: '*',
});

function typeOf({ name, values, nullValue }: Column, { kind, shape, at }: Cells, rows: number) {
  if (kind === 'string') return textType(values as string[]);
  for (let row = 0; kind === 'uint64' && row < rows; row++) {
    if (at(row).some((value) => ((value ?? nullValue) as bigint) >= 2n ** 63n))
      throw new RangeError(`Column ${name} holds integers of 2^63 or more, for which VOTable has no type.`);
  }
  return { datatype: DATATYPES[kind], arraysize: shape === 'variable' ? '*' : shape.join('x') || undefined };
}

function field(column: Column, cells: Cells, rows: number, ucd?: string): string {
  const { name, unit, format, description, nullValue } = column;
  const head = attributes({ name, ...typeOf(column, cells, rows), unit: unit ? voUnit(unit) : undefined, ucd });
  const about = description ? `<DESCRIPTION>${xml(description)}</DESCRIPTION>` : '';
  const link = format ? `<LINK${attributes({ title: FORMAT_KEY, value: format })}/>` : '';
  return `<FIELD${head}>${about}${nullValue === undefined ? '' : `<VALUES null="${nullValue}"/>`}${link}</FIELD>`;
}

function text(element: Element): string {
  if (typeof element === 'string') return element;
  if (typeof element === 'boolean') return element ? 'T' : 'F';
  return element === Infinity ? '+Inf' : String(element).replace('Infinity', 'Inf');
}

function parameter([name, value]: [string, TableMeta[string]], index: number): string {
  const plain = typeof value === 'boolean' ? 'boolean' : Number.isSafeInteger(value) ? 'long' : 'double';
  const type = typeof value === 'string' ? textType([value]) : { datatype: plain };
  // A reader would make an ID of the name, which need not be fit for one.
  const ID = /^[A-Za-z_][\w.-]*$/.test(name) ? undefined : `param${index + 1}`;
  return `<PARAM${attributes({ name, ID, ...type, value: text(value) })}/>`;
}

/** VOTable 1.4 with its rows as TABLEDATA. The strings of an array cell are joined by spaces. */
export function writeVotable(table: Table, { name, meta = {}, ucds = {} }: VotableOptions = {}): Uint8Array {
  checkColumnLengths(table);
  const columns = table.columns.map(cellsOf);
  const ucdOf = new Map(Object.entries(ucds));
  const cell = ({ at }: Cells, k: number, row: number) => {
    const elements = at(row).map((element) => text(element ?? table.columns[k].nullValue ?? '?'));
    return `<TD>${xml(elements.join(' '))}</TD>`;
  };
  return encodeLines([
    '<?xml version="1.0" encoding="UTF-8"?>',
    // Version 1.4 keeps the namespace of 1.3.
    '<VOTABLE version="1.4" xmlns="http://www.ivoa.net/xml/VOTable/v1.3">',
    '<RESOURCE type="results">',
    `<TABLE${attributes({ name, nrows: String(table.rows) })}>`,
    ...Object.entries(meta).map(parameter),
    ...table.columns.map((column, k) => field(column, columns[k], table.rows, ucdOf.get(column.name))),
    '<DATA><TABLEDATA>',
    ...Array.from({ length: table.rows }, (_, row) => `<TR>${columns.map((c, k) => cell(c, k, row)).join('')}</TR>`),
    '</TABLEDATA></DATA>',
    '</TABLE>',
    '</RESOURCE>',
    '</VOTABLE>',
  ]);
}
