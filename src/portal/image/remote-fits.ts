import { BLOCK_BYTES, CARD_BYTES, padToBlock } from '../../formats/fits/card.js';
import { parseCards } from '../../formats/fits/parse-cards.js';
import { describeData, isEndCard, notFits, startsAsFits } from '../../formats/fits/structure.js';
import { FitsError, type Hdu, Header, readFits } from '../../formats/index.js';
import { decodeLatin1 } from '../../formats/latin1.js';

/** From `start` up to, but without, `end`. */
export type ReadRange = (start: number, end: number) => Promise<Uint8Array>;

/** An HDU of which only the header has been fetched. */
export interface RemoteHdu {
  name?: string;
  header: Header;
  /** Width first. Empty unless it is a plain image. */
  shape: number[];
  read(): Promise<Hdu>;
  /** One pixel of an image, for the price of a few rows. */
  pixel(x: number, y: number): Promise<number>;
}

const HEADER_GUESS = 4 * BLOCK_BYTES;
const ROWS_AT_ONCE = 16;

/** What an extension needs before it to be a file. */
const EMPTY_PRIMARY = new TextEncoder().encode(
  ['SIMPLE  = T', 'BITPIX  = 8', 'NAXIS   = 0', 'END']
    .map((card) => card.padEnd(CARD_BYTES))
    .join('')
    .padEnd(BLOCK_BYTES),
);

function joined(...parts: Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((total, { length }) => total + length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

async function headerLines(read: ReadRange, start: number, size: number): Promise<string[]> {
  const lines: string[] = [];
  for (let at = start; at < size; at += HEADER_GUESS) {
    const bytes = await read(at, Math.min(size, at + HEADER_GUESS));
    if (at === 0 && !startsAsFits(bytes)) throw notFits();
    for (let card = 0; card < bytes.length; card += CARD_BYTES) {
      lines.push(decodeLatin1(bytes.subarray(card, card + CARD_BYTES)));
      if (isEndCard(lines[lines.length - 1])) return lines;
    }
  }
  throw new FitsError('truncated', 'The file is cut short in a header.');
}

function decode(lines: readonly string[], data: Uint8Array, isPrimary: boolean): Hdu {
  const text = lines.join('');
  const header = Uint8Array.from(text.padEnd(padToBlock(text.length)), (letter) => letter.charCodeAt(0));
  return readFits(joined(...(isPrimary ? [] : [EMPTY_PRIMARY]), header, data))[isPrimary ? 0 : 1];
}

/** Lists the HDUs of an uncompressed file of `size` bytes, and fetches none of their data. */
export async function openRemoteFits(read: ReadRange, size: number): Promise<RemoteHdu[]> {
  const hdus: RemoteHdu[] = [];
  for (let at = 0; at < size;) {
    const isPrimary = at === 0;
    const lines = await headerLines(read, at, size);
    const header = new Header(parseCards(lines.slice(0, -1)).cards);
    const { byteLength, shape, isImage, bitpix } = describeData(header, hdus.length);
    const start = at + padToBlock(lines.length * CARD_BYTES);
    const rowBytes = (shape[0] * Math.abs(bitpix)) / 8;
    const strips = new Map<number, Promise<Float64Array>>();
    const readStrip = async (first: number) => {
      const rows = Math.min(ROWS_AT_ONCE, shape[1] - first);
      const own = lines.map((line) => (line.startsWith('NAXIS2 ') ? `NAXIS2  = ${rows}`.padEnd(CARD_BYTES) : line));
      const hdu = decode(own, await read(start + first * rowBytes, start + (first + rows) * rowBytes), isPrimary);
      return hdu.type === 'image' ? hdu.readValues() : new Float64Array(0);
    };
    hdus.push({
      name: header.string('EXTNAME')?.trim(),
      header,
      shape: isImage ? shape : [],
      read: async () =>
        decode(lines, byteLength > 0 ? await read(start, start + byteLength) : new Uint8Array(0), isPrimary),
      async pixel(x, y) {
        const first = y - (y % ROWS_AT_ONCE);
        const strip = strips.get(first) ?? readStrip(first);
        strips.set(first, strip);
        strip.catch(() => strips.delete(first));
        return (await strip)[(y - first) * shape[0] + x];
      },
    });
    at = start + padToBlock(byteLength);
  }
  return hdus;
}
