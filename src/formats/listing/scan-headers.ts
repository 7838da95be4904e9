import { FitsError } from '../fits-error.js';
import { BLOCK_BYTES, CARD_BYTES, padToBlock } from '../fits/card.js';
import { Header } from '../fits/header.js';
import { parseCards } from '../fits/parse-cards.js';
import { requireBitpix } from '../fits/required-cards.js';
import {
  type DataDescription,
  describeData,
  isEndCard,
  notFits,
  SIGNATURE_BYTES,
  startsAsFits,
} from '../fits/structure.js';
import { decodeLatin1, decodeUtf8OrLatin1, startsWithText } from '../latin1.js';
import { checkLimit, type Limits } from '../limits.js';
import type { ByteStream } from './byte-stream.js';

/** An HDU as far as its header tells. */
export interface ScannedHdu {
  index: number;
  /** As stored: that of a tile-compressed image is a table's. It is parsed when first used. */
  readonly header: Header;
  /** The cards that give the layout and the title, which cost far less than all. */
  brief: Header;
  /** The stored cards, without END, one character for each byte. */
  lines: string[];
  data: DataDescription;
  /** Where the data start in the expanded file. */
  dataOffset: number;
}

const MOST_COUNTED_TAIL = 2 ** 24;
const MOST_WARNINGS = 10_000;

const BRIEF_KEYS =
  /^\s*(HIERARCH\s+)?(XTENSION|Z?BITPIX|Z?NAXIS|[PG]COUNT|GROUPS|ZIMAGE|ZCMPTYPE|TFIELDS|OBJECT|EXTNAME)/i;

/** The header of the lines that match, with those that continue them. */
export function partialHeader(lines: readonly string[], pattern: RegExp): Header {
  let kept = false;
  const chosen = lines.filter((line) => (kept = pattern.test(line) || (kept && line.startsWith('CONTINUE'))));
  return new Header(parseCards(chosen).cards);
}

/** A class, because a getter in an object literal keeps each header alive until a full collection. */
class LazyHdu implements ScannedHdu {
  readonly brief: Header;
  readonly data: DataDescription;
  /** Grows as the scan goes on, and becomes that of the whole header. */
  readonly warnings: string[] = [];
  private parsed?: Header;

  constructor(
    readonly index: number,
    readonly lines: string[],
    readonly dataOffset: number,
  ) {
    this.brief = partialHeader(lines, BRIEF_KEYS);
    this.data = describeData(this.brief, index);
    if (this.data.isTiled) requireBitpix(this.brief, 'ZBITPIX');
  }

  get header(): Header {
    if (this.parsed) return this.parsed;
    const { cards, warnings } = parseCards(this.lines);
    this.warnings.unshift(...warnings.slice(0, MOST_WARNINGS), ...this.brief.warnings);
    return (this.parsed = new Header(cards, this.warnings));
  }
}

/** The native decoder is many times faster, and gives the same for ASCII. */
function decodeBlock(bytes: Uint8Array): string {
  const text = decodeUtf8OrLatin1(bytes);
  return text.length === bytes.length ? text : decodeLatin1(bytes);
}

const cutShort = (place: string, expected: number, length: number) =>
  new FitsError(
    'truncated',
    `The file is cut short in ${place}: expected at least ${expected} bytes, but it has ${length}.`,
  );

function checkStart(stream: ByteStream): void {
  const start = stream.peek(SIGNATURE_BYTES);
  if (startsAsFits(start)) return;
  if (start[0] === 0x1f && start[1] === 0x9d) {
    throw new FitsError('unsupported', 'The file is in the .Z format of Unix compress: expand it with gunzip first.');
  }
  throw stream.skip(SIGNATURE_BYTES) === 0 ? notFits('it is empty') : notFits();
}

function readLines(stream: ByteStream, scan: { position: number; cards: number }, index: number, limits: Limits) {
  const lines: string[] = [];
  for (;;) {
    const block = decodeBlock(stream.read(BLOCK_BYTES));
    const blockEnd = scan.position + BLOCK_BYTES;
    scan.position += block.length;
    for (let at = 0; at + CARD_BYTES <= block.length; at += CARD_BYTES) {
      const line = block.slice(at, at + CARD_BYTES);
      if (line[0] === 'E' && isEndCard(line)) return lines;
      checkLimit(++scan.cards, limits.cards, 'header cards');
      lines.push(line);
    }
    if (scan.position < blockEnd) throw cutShort(`the header of HDU ${index}`, blockEnd, scan.position);
  }
}

/** Reads each header and steps over its data. Throws a `FitsError` at damage, after the HDUs before it. */
export function* scanHeaders(stream: ByteStream, limits: Limits): Iterable<ScannedHdu> {
  checkStart(stream);
  const scan = { position: 0, cards: 0, pixels: 0 };
  for (let index = 0; ; index++) {
    checkLimit(index, limits.extensions, 'extensions');
    const lines = readLines(stream, scan, index, limits);
    const hdu = new LazyHdu(index, lines, padToBlock(scan.position));
    const { data, dataOffset, warnings } = hdu;
    const dataEnd = dataOffset + data.byteLength;
    checkLimit((scan.pixels += data.pixels), limits.pixels, 'pixels');
    checkLimit(dataEnd, limits.fileBytes, 'bytes');
    yield hdu;

    scan.position += stream.skip(padToBlock(dataEnd) - scan.position);
    if (data.byteLength > 0 && scan.position < dataEnd) {
      throw cutShort(`the data of HDU ${index}`, padToBlock(dataEnd), scan.position);
    }
    if (scan.position % BLOCK_BYTES) warnings.push('The last block of the file is not padded to 2880 bytes.');
    const next = stream.peek('XTENSION'.length);
    if (next.length > 0 && startsWithText(next, 'XTENSION'.slice(0, next.length))) continue;
    const tail = stream.skip(MOST_COUNTED_TAIL);
    const atLeast = tail === MOST_COUNTED_TAIL ? 'At least ' : '';
    if (tail > 0) warnings.push(`${atLeast}${tail} bytes after the last HDU are ignored.`);
    return;
  }
}
