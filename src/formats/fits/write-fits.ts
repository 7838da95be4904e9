import { checksumWords, encodeFloat32 } from '../../kernels/index.js';
import { encodeLatin1 } from '../latin1.js';
import type { Table, TypedArray } from '../table.js';
import { writeBigEndian } from './byte-order.js';
import { type Card, CARD_BYTES, padToBlock } from './card.js';
import { addChecksums, EMPTY_CHECKSUM, encodeChecksum } from './checksum.js';
import { elementTypeOf, toStored } from './element-types.js';
import { type EncodedData, encodeTable, integerCard } from './encode-table.js';
import { formatCard } from './format-cards.js';
import { Header } from './header.js';
import { elementCount } from './required-cards.js';
import { legalCards } from './reserved-keys.js';

export interface ImageToWrite {
  width: number;
  height: number;
  /** Its type decides BITPIX. */
  data: TypedArray;
  /** NAXIS1 first, for other than two axes. */
  shape?: number[];
}

export interface HduToWrite {
  header?: Header;
  /** EXTNAME. */
  name?: string;
  image?: ImageToWrite;
  table?: Table;
}

export interface WriteOptions {
  /** Gives the memory for a file of so many bytes. Whatever it holds is overwritten. */
  allocate?: (bytes: number) => Uint8Array;
}

const NO_DATA: EncodedData = { bitpix: 8, shape: [], heapBytes: 0, cards: [], write() {} };
/** CHECKSUM, DATASUM and END. */
const CLOSING_LINES = 3;

function encodeImage({ width, height, data, shape = [width, height] }: ImageToWrite): EncodedData {
  if (elementCount(shape) !== data.length)
    throw new RangeError(`An image of ${shape.join(' x ')} cannot hold ${data.length} pixels.`);
  const { bitpix, zero } = elementTypeOf(data);
  return {
    bitpix,
    shape,
    heapBytes: 0,
    cards: zero === 0 ? [] : [integerCard('BSCALE', 1), integerCard('BZERO', zero)],
    write: (into) => writeBigEndian(toStored(data), into),
  };
}

function structuralCards({ bitpix, shape, heapBytes, cards }: EncodedData, extension?: string): Card[] {
  const axes = shape.map((length, i) => integerCard(`NAXIS${i + 1}`, length));
  const array = [integerCard('BITPIX', bitpix), integerCard('NAXIS', shape.length), ...axes];
  if (!extension) return [{ key: 'SIMPLE', value: true }, ...array, { key: 'EXTEND', value: true }, ...cards];
  return [
    { key: 'XTENSION', value: extension },
    ...array,
    integerCard('PCOUNT', heapBytes),
    integerCard('GCOUNT', 1),
    ...cards,
  ];
}

function layOut({ header = new Header(), name, image, table }: HduToWrite, index: number) {
  if (image && table) throw new TypeError('An HDU holds an image or a table, not both.');
  const data = table ? encodeTable(table) : image ? encodeImage(image) : NO_DATA;
  const structure = structuralCards(data, index === 0 ? undefined : table ? 'BINTABLE' : 'IMAGE');
  const own = legalCards(name ? header.clone().set('EXTNAME', name) : header);
  const lines = [...structure, ...own].flatMap(formatCard);
  if (lines.some((line) => line.startsWith('CONTINUE'))) {
    lines.push(...formatCard({ key: 'LONGSTRN', value: 'OGIP 1.0', comment: 'Long text goes on in CONTINUE cards' }));
  }
  const headerBytes = padToBlock((lines.length + CLOSING_LINES) * CARD_BYTES);
  const dataBytes = padToBlock((elementCount(data.shape) * Math.abs(data.bitpix)) / 8 + data.heapBytes);
  return { lines, data, headerBytes, pixels: image?.data, byteLength: headerBytes + dataBytes };
}

/** Returns the checksum. Floats, which make the large files, are summed as they are encoded. */
function writeData(data: EncodedData, pixels: TypedArray | undefined, into: Uint8Array): number {
  if (pixels instanceof Float32Array) return encodeFloat32(pixels, into);
  data.write(into);
  return checksumWords(into);
}

function writeHdu({ lines, data, headerBytes, pixels }: ReturnType<typeof layOut>, into: Uint8Array) {
  const [headerPart, dataPart] = [into.subarray(0, headerBytes), into.subarray(headerBytes)];
  dataPart.fill(0, pixels?.byteLength);
  const dataSum = writeData(data, pixels, dataPart);
  const checksumLine = (value: string) => formatCard({ key: 'CHECKSUM', value, comment: 'HDU checksum' })[0];
  const dataSumLine = formatCard({ key: 'DATASUM', value: String(dataSum), comment: 'Data checksum' })[0];
  headerPart.fill(0x20);
  [...lines, checksumLine(EMPTY_CHECKSUM), dataSumLine, 'END'].forEach((line, i) =>
    encodeLatin1(line, headerPart, i * CARD_BYTES),
  );
  const checksum = encodeChecksum(addChecksums(checksumWords(headerPart), dataSum));
  encodeLatin1(checksumLine(checksum), headerPart, lines.length * CARD_BYTES);
}

/** A FITS file with checksums. The first HDU is the primary one, unless it is a table, which gets an empty one before it. */
export function writeFits(hdus: HduToWrite[], { allocate }: WriteOptions = {}): Uint8Array {
  const laidOut = (hdus.length === 0 || hdus[0].table ? [{}, ...hdus] : hdus).map(layOut);
  const size = laidOut.reduce((sum, { byteLength }) => sum + byteLength, 0);
  const file = allocate?.(size) ?? new Uint8Array(size);
  let offset = 0;
  for (const hdu of laidOut) {
    writeHdu(hdu, file.subarray(offset, offset + hdu.byteLength));
    offset += hdu.byteLength;
  }
  return file;
}
