import { CARD_BYTES, padToBlock } from '../fits/card.js';
import { formatCard } from '../fits/format-cards.js';
import type { ImageHdu } from '../fits/hdu.js';
import { Header } from '../fits/header.js';
import { readFits } from '../fits/read-fits.js';
import { copyableCards } from '../fits/reserved-keys.js';
import { writeFits } from '../fits/write-fits.js';
import { encodeLatin1 } from '../latin1.js';
import { resolveLimits } from '../limits.js';
import { decompress } from '../compression/decompress.js';
import { sourceOf, streamOfSource } from './byte-stream.js';
import { type ScannedHdu, scanHeaders } from './scan-headers.js';

export interface FitsPart {
  name: string;
  kind: 'image' | 'table';
  /** The HDU that it holds. */
  index: number;
  bytes: Uint8Array;
}

/** Cards that are untrue of an image once it is the only HDU of a file. */
const OF_THE_OLD_FILE = /^(PCOUNT|GCOUNT|CHECKSUM|INHERIT|NEXTEND) *=/;

/** None for the first, then a to z, aa, ab and so on. */
const letters = (n: number): string =>
  n === 0 ? '' : letters(Math.floor((n - 1) / 26)) + String.fromCharCode(0x61 + ((n - 1) % 26));

function storedHdu(lines: readonly string[], data: Uint8Array, { before = new Uint8Array(), padding = 0 } = {}) {
  const dataStart = before.length + padToBlock((lines.length + 1) * CARD_BYTES);
  const bytes = new Uint8Array(dataStart + padToBlock(data.length));
  bytes.set(before);
  bytes.fill(0x20, before.length, dataStart).fill(padding, dataStart + data.length);
  [...lines, 'END'].forEach((line, i) => encodeLatin1(line, bytes, before.length + i * CARD_BYTES));
  bytes.set(data, dataStart);
  return bytes;
}

/** An empty primary HDU describes its extensions, unless they say otherwise. */
function inheritedCards({ index, header }: ScannedHdu, primary: ScannedHdu) {
  if (index === 0 || !(header.boolean('INHERIT') ?? primary.data.byteLength === 0)) return [];
  return copyableCards(primary.header).cards.filter(({ key }) => !header.has(key));
}

/** Unscaled integers keep their type. Anything else becomes the floats that hold it. */
function decodedPixels(hdu: ImageHdu) {
  const values = hdu.readValues();
  const isPlain = (hdu.header.number('BSCALE') ?? 1) === 1 && values.every(Number.isInteger);
  const zero = hdu.header.number('BZERO') ?? 0;
  if (isPlain && hdu.bitpix === 16 && zero === 32768) return new Uint16Array(values);
  if (isPlain && zero === 0) {
    if (hdu.bitpix === 8) return new Uint8Array(values);
    if (hdu.bitpix === 16) return new Int16Array(values);
    if (hdu.bitpix === 32) return new Int32Array(values);
  }
  return hdu.bitpix === -32 ? new Float32Array(values) : values;
}

function partBytes(file: Uint8Array, hdu: ScannedHdu, primary: ScannedHdu): Uint8Array {
  const { lines, dataOffset, data: description } = hdu;
  const data = file.subarray(dataOffset, dataOffset + description.byteLength);
  const inherited = inheritedCards(hdu, primary);
  // MIDAS reads neither tiles nor 64-bit integers. All other data are copied byte for byte.
  if (description.isTiled || description.bitpix === 64) {
    const image = readFits(file)[hdu.index] as ImageHdu;
    const header = new Header([...image.header.cards, ...inherited]).delete('INHERIT');
    const { shape } = image;
    return writeFits([
      { header, image: { width: shape[0], height: shape[1] ?? 1, shape, data: decodedPixels(image) } },
    ]);
  }
  if (description.isTable) {
    const before = new Uint8Array(writeFits([{ header: new Header(inherited) }]));
    return storedHdu(lines, data, { before, padding: description.kind === 'TABLE' ? 0x20 : 0 });
  }
  const own = lines.slice(1).filter((line) => !OF_THE_OLD_FILE.test(line));
  return storedHdu([...formatCard({ key: 'SIMPLE', value: true }), ...own, ...inherited.flatMap(formatCard)], data);
}

/**
 * Each image and table of a file as a FITS file of its own, under the names of ESO-MIDAS: `base.bdf`, `basea.bdf`, ...
 * for images, and `base.tbl`, `basea.tbl`, ... for tables. `skipped` are the HDUs with data that are neither.
 */
export function splitFits(bytes: Uint8Array, base: string): { parts: FitsPart[]; skipped: number[] } {
  const file = decompress(bytes);
  const hdus = [...scanHeaders(streamOfSource(sourceOf(file)), resolveLimits())];
  const counts = { image: 0, table: 0 };
  const parts: FitsPart[] = [];
  const skipped: number[] = [];
  for (const hdu of hdus) {
    const { index, data } = hdu;
    const kind = data.pixels > 0 ? 'image' : data.isTable && !data.isTiled ? 'table' : undefined;
    if (kind) {
      const name = `${base}${letters(counts[kind]++)}.${kind === 'image' ? 'bdf' : 'tbl'}`;
      parts.push({ name, kind, index, bytes: partBytes(file, hdu, hdus[0]) });
    } else if (data.byteLength > 0) skipped.push(index);
  }
  return { parts, skipped };
}

/** A lone file takes the prefix as its name. One of several adds its number, in four digits. */
export const convertedBase = (prefix: string, number?: number): string =>
  number === undefined ? prefix : prefix + String(number).padStart(4, '0');
