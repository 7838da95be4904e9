import { checkColumnLengths, type Column, type Table } from '../table.js';
import { cellsOf, encodeLines, quoted, type Cells, type Element, type TableMeta } from './cells.js';
import { FORMAT_KEY } from './python-format.js';

const escaped = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** On one line, and of the same type in YAML 1.1, which astropy reads, as in 1.2. */
function yaml(value: TableMeta[string]): string {
  if (typeof value === 'string') return JSON.stringify(value).replace(/[\x7f-\x9f\u2028\u2029\ufffe\uffff]/g, escaped);
  const text = String(value);
  return { NaN: '.nan', Infinity: '.inf', '-Infinity': '-.inf' }[text] ?? text.replace(/^(-?\d+)e/, '$1.0e');
}

function declaration({ name, unit, format, description }: Column, { kind, shape }: Cells): string {
  const axes = shape === 'variable' ? 'null' : shape.toReversed().join(',');
  const subtype = axes && `${kind === 'string' ? 'str' : kind}[${axes}]`;
  const fields = Object.entries({ unit, datatype: subtype ? 'string' : kind, subtype, description });
  const meta = format ? `, meta: {${FORMAT_KEY}: ${yaml(format)}}` : '';
  return `- {name: ${yaml(name)}${fields.map(([key, value]) => (value ? `, ${key}: ${yaml(value)}` : '')).join('')}${meta}}`;
}

function scalar(element: Element): string {
  if (element === undefined || typeof element === 'string') return quoted(element ?? '');
  if (typeof element === 'boolean') return element ? 'True' : 'False';
  return String(element).replace('NaN', 'nan').replace('Infinity', 'inf');
}

/** Nested JSON arrays, the slowest axis outermost. */
function nested(elements: Element[], shape: readonly number[]): string {
  let parts = elements.map((each) => (typeof each === 'string' ? JSON.stringify(each) : String(each ?? null)));
  for (const length of shape.slice(0, -1)) {
    const flat = parts;
    parts = Array.from({ length: flat.length / length }, (_, k) => `[${flat.slice(k * length, (k + 1) * length)}]`);
  }
  return `[${parts}]`;
}

function cell({ shape, at }: Cells, row: number): string {
  if (shape === 'variable') return quoted(nested(at(row), []));
  return shape.length === 0 ? scalar(at(row)[0]) : quoted(nested(at(row), shape));
}

/** Astropy's Enhanced CSV 1.0, which keeps types, units, descriptions, nulls and array cells. */
export function writeEcsv(table: Table, meta: TableMeta = {}): Uint8Array {
  checkColumnLengths(table);
  const columns = table.columns.map(cellsOf);
  const facts = Object.entries(meta).map(([key, value]) => `- {${yaml(key)}: ${yaml(value)}}`);
  const header = [
    '%ECSV 1.0',
    '---',
    'datatype:',
    ...table.columns.map((column, k) => declaration(column, columns[k])),
    ...(facts.length > 0 ? ['meta: !!omap', ...facts] : []),
  ];
  return encodeLines([
    ...header.map((line) => `# ${line}`),
    table.columns.map(({ name }) => (/^\w+$/.test(name) ? name : quoted(name))).join(' '),
    ...Array.from({ length: table.rows }, (_, row) => columns.map((column) => cell(column, row)).join(' ')),
  ]);
}
