// What headers alone say about the layout of a file. The reader and the scanner must agree on it.
import { FitsError } from '../fits-error.js';
import { decodeLatin1 } from '../latin1.js';
import type { Header } from './header.js';
import { badCard, type Bitpix, elementCount, requireBitpix, requireCount, requireShape } from './required-cards.js';

export const SIGNATURE_BYTES = 10;

export interface DataDescription {
  kind?: string;
  isImage: boolean;
  isTable: boolean;
  isTiled: boolean;
  bitpix: Bitpix;
  shape: number[];
  byteLength: number;
  pixels: number;
}

export const startsAsFits = (bytes: Uint8Array): boolean =>
  /^SIMPLE *=/.test(decodeLatin1(bytes.subarray(0, SIGNATURE_BYTES)));

export const notFits = (cause = 'it does not start with a SIMPLE card'): FitsError =>
  new FitsError('not-fits', `The file is not FITS: ${cause}.`);

export const isEndCard = (line: string): boolean => /^END[ \0]{5}[^=]/.test(line);

export function describeData(header: Header, index: number): DataDescription {
  const bitpix = requireBitpix(header, 'BITPIX');
  const shape = requireShape(header, 'NAXIS');
  const groups = index === 0 && header.boolean('GROUPS') === true && shape[0] === 0;
  const kind = index > 0 ? header.string('XTENSION')?.trim().toUpperCase() : groups ? 'GROUPS' : 'IMAGE';
  const isImage = kind === 'IMAGE' || kind === 'IUEIMAGE';
  const isTable = kind === 'TABLE' || kind === 'BINTABLE' || kind === 'A3DTABLE';
  if (isTable && shape.length !== 2) throw badCard(header, 'NAXIS', '2 in a table');
  const count = elementCount(groups ? shape.slice(1) : shape);
  const parameters = isImage ? 0 : requireCount(header, 'PCOUNT', { fallback: 0 });
  const repeats = isImage || isTable ? 1 : requireCount(header, 'GCOUNT', { fallback: 1 });
  const byteLength = repeats && (Math.abs(bitpix) / 8) * repeats * (parameters + count);
  const isTiled = kind === 'BINTABLE' && header.boolean('ZIMAGE') === true;
  const pixels = isTiled ? elementCount(requireShape(header, 'ZNAXIS')) : isImage ? count : 0;
  return { kind, isImage, isTable, isTiled, bitpix, shape, byteLength, pixels };
}
