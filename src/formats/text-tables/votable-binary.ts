import { decodeUtf8OrLatin1 } from '../latin1.js';
import { TableError } from './build-column.js';
import type { Element } from './cells.js';

export interface BinaryField {
  datatype: string;
  /** Elements in a cell, or in each step of the last axis if that varies. Complex parts count singly. */
  count: number;
  isVariable: boolean;
}

type Getter = [bytes: number, get: (view: DataView, at: number) => Element];

const FLOAT: Getter = [4, (view, at) => view.getFloat32(at)];
const DOUBLE: Getter = [8, (view, at) => view.getFloat64(at)];
const GETTERS: Record<string, Getter> = {
  boolean: [1, (view, at) => truthOf(String.fromCharCode(view.getUint8(at)))],
  unsignedByte: [1, (view, at) => view.getUint8(at)],
  short: [2, (view, at) => view.getInt16(at)],
  int: [4, (view, at) => view.getInt32(at)],
  long: [8, (view, at) => view.getBigInt64(at)],
  float: FLOAT,
  double: DOUBLE,
  floatComplex: FLOAT,
  doubleComplex: DOUBLE,
};

const truthOf = (letter: string) => (/[t1]/i.test(letter) ? true : /[f0]/i.test(letter) ? false : undefined);

function decodeBase64(text: string): Uint8Array {
  try {
    return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  } catch {
    throw new TableError("The VOTable's stream is not base64.");
  }
}

/** The cells of each row of a BINARY stream, or of BINARY2, whose rows start with null flags. Text is one element. */
export function* binaryRows(base64: string, fields: BinaryField[], hasFlags: boolean): Generator<Element[][]> {
  const bytes = decodeBase64(base64);
  const view = new DataView(bytes.buffer);
  let at = 0;
  const take = (count: number) => {
    if (at + count > bytes.length) throw new TableError("The VOTable's stream ends within a row.");
    return (at += count) - count;
  };
  const bit = (start: number, i: number) => ((bytes[start + (i >> 3)] >> (7 - (i & 7))) & 1) === 1;
  const cell = ({ datatype, count, isVariable }: BinaryField): Element[] => {
    const length = isVariable ? count * view.getUint32(take(4)) : count;
    if (datatype === 'char') return [decodeUtf8OrLatin1(bytes.subarray(take(length), at))];
    if (datatype === 'unicodeChar') return [new TextDecoder('utf-16be').decode(bytes.subarray(take(2 * length), at))];
    // Astropy sets another bit of the byte than the first.
    if (datatype === 'bit' && length === 1) return [bytes[take(1)] !== 0];
    const [size, get] = GETTERS[datatype] ?? [1 / 8];
    const start = take(Math.ceil(length * size));
    return Array.from({ length }, (_, i) => (datatype === 'bit' ? bit(start, i) : get(view, start + i * size)));
  };
  while (at < bytes.length) {
    const start = take(hasFlags ? Math.ceil(fields.length / 8) : 0);
    const row = fields.map(cell);
    if (at === start) throw new TableError('The VOTable has data, but no field to hold them.');
    yield row.map((elements, k) => (hasFlags && bit(start, k) ? [] : elements));
  }
}
