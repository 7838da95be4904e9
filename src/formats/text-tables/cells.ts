import { isVariableLength, type Column } from '../table.js';

/** One element of a cell. A null is `undefined`; a single-precision number has no more digits than it needs. */
export type Element = string | number | bigint | boolean | undefined;

/** Facts about a table as a whole. */
export type TableMeta = Readonly<Record<string, string | number | boolean>>;

const TYPES = {
  Int8Array: 'int8',
  Uint8Array: 'uint8',
  Int16Array: 'int16',
  Uint16Array: 'uint16',
  Int32Array: 'int32',
  Uint32Array: 'uint32',
  BigInt64Array: 'int64',
  BigUint64Array: 'uint64',
  Float32Array: 'float32',
  Float64Array: 'float64',
} as const;

export type ElementKind = (typeof TYPES)[keyof typeof TYPES] | 'bool' | 'string';

/** A column as the writers of text see it. */
export interface Cells {
  kind: ElementKind;
  /** Fastest axis first; empty for one element, and `variable` where rows differ. Complex parts are an axis of 2. */
  shape: number[] | 'variable';
  at(row: number): Element[];
}

export function shortestSingle(value: number): number {
  for (let digits = 6; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return Number(value.toPrecision(9));
}

function kindOf({ values }: Column): ElementKind {
  const elements = isVariableLength(values) ? values[0] : values;
  if (Array.isArray(elements)) return typeof elements[0] === 'boolean' ? 'bool' : 'string';
  return TYPES[elements[Symbol.toStringTag]];
}

function shapeOf({ values, width = 1, dimensions, complex }: Column): Cells['shape'] {
  if (isVariableLength(values)) return 'variable';
  const shape = [...(complex ? [2] : []), ...(dimensions ?? [])];
  if (shape.reduce((product, length) => product * length, 1) === width) return shape;
  return complex ? [2, width / 2] : [width];
}

export function cellsOf(column: Column): Cells {
  const { values, width = 1, nullValue, nullMask } = column;
  const kind = kindOf(column);
  const present = (value: Element): Element => {
    // Loose equality, because a 64-bit column may give its null as a number.
    if (nullValue !== undefined && value == nullValue) return undefined;
    return kind === 'float32' ? shortestSingle(value as number) : value;
  };
  const at = (row: number): Element[] =>
    isVariableLength(values)
      ? Array.from<Element, Element>(values[row], present)
      : Array.from({ length: width }, (_, k) =>
          nullMask?.[row * width + k] ? undefined : present(values[row * width + k]),
        );
  return { kind, shape: shapeOf(column), at };
}

export const quoted = (text: string): string => `"${text.replaceAll('"', '""')}"`;

export const encodeLines = (lines: readonly string[], end = '\n'): Uint8Array =>
  new TextEncoder().encode(lines.join(end) + end);
