import type { Column } from '../table.js';
import { buildColumn, type ColumnLabels, elementParser, isElementKind, reading } from '../text-tables/build-column.js';
import type { Cells, ElementKind } from '../text-tables/cells.js';
import { StarbaseError } from './layout.js';

interface ColumnText extends ColumnLabels {
  cells: string[];
  lines: number[];
  type?: string;
  /** Lengths with blanks between, or `variable`. */
  shape?: string;
}

const NUMBER = /^[+\u2212-]?((\d+([.,]\d*)?|[.,]\d+)([ed][+-]?\d+)?|inf(inity)?)$/i;
const isNull = (text: string) => /^(|nan|null|n\/?a|#n\/a)$/i.test(text);

function inferredKind({ name, cells, lines }: ColumnText): ElementKind {
  const present = cells.filter((cell) => !isNull(cell));
  // As numbers, identifiers would lose their leading zeros or their last digits.
  if (present.some((cell) => !NUMBER.test(cell) || /^(0\d+|-?\d{20,})$/.test(cell))) return 'string';
  if (present.length > 0 && present.every((cell) => /^[+-]?\d+$/.test(cell))) {
    if (present.every((cell) => Math.abs(Number(cell)) < 2 ** 31)) return 'int32';
    return present.every((cell) => Math.abs(Number(cell)) < 2 ** 63) ? 'int64' : 'string';
  }
  const commas = present.filter((cell) => cell.includes(','));
  const mayBeThousands = commas.every((cell) => /^[+-]?[1-9]\d{0,2},\d{3}$/.test(cell));
  if (commas.length === 0 || !(mayBeThousands || present.some((cell) => cell.includes('.')))) return 'float64';
  const line = lines[cells.indexOf(commas[0])];
  throw new StarbaseError(
    `Line ${line}: the comma in "${commas[0]}" under ${name} is ambiguous. Write numbers as 1234.5.`,
  );
}

function shapeOf({ name, shape }: ColumnText): Cells['shape'] {
  if (shape === undefined || shape === 'variable') return shape ?? [];
  if (/^\d+( \d+)*$/.test(shape)) return shape.split(' ').map(Number);
  throw new StarbaseError(`${name}_shape must be whole numbers, not "${shape}".`);
}

/** The elements of an array cell have blanks between them, and quotes around them if they are text. */
function elementTexts(cell: string, kind: ElementKind): string[] {
  if (kind !== 'string') return cell.match(/\S+/g) ?? [];
  return (cell.match(/"([^"]|"")*"/g) ?? []).map((part) => part.slice(1, -1).replaceAll('""', '"'));
}

/** A column in its declared type, or else in the narrowest of int32, int64, float64 and text. */
export function typedColumn(column: ColumnText): Column {
  const { name, cells, lines, type = '' } = column;
  const [kind, shape] = isElementKind(type) ? [type, shapeOf(column)] : [inferredKind(column), []];
  const parse = elementParser(kind);
  const element = (text: string) =>
    kind === 'string' ? text : parse(isNull(text) ? '' : text.replace('\u2212', '-').replace(',', '.'));
  const width = shape === 'variable' ? undefined : shape.reduce((product, length) => product * length, 1);
  const elements = cells.map((cell, row) => {
    const texts = shape.length === 0 ? [cell] : elementTexts(cell, kind);
    if (texts.length > 0 && texts.length !== (width ?? texts.length))
      throw new StarbaseError(`Line ${lines[row]} has ${texts.length} values under ${name}, not ${width}.`);
    return reading(
      () => `Line ${lines[row]}, column ${name}`,
      () => texts.map(element),
    );
  });
  return buildColumn(column, { kind, shape }, elements);
}
