// An image as the bytes of its file, so that an edit leaves every other byte as it is.
import { checksumWords } from '../../kernels/index.js';
import { decompress } from '../compression/decompress.js';
import { CARD_BYTES, padToBlock } from '../fits/card.js';
import { addChecksums, EMPTY_CHECKSUM, encodeChecksum } from '../fits/checksum.js';
import type { Hdu, ImageHdu } from '../fits/hdu.js';
import { readFits } from '../fits/read-fits.js';
import { type Bitpix, elementCount } from '../fits/required-cards.js';
import { imageScaling, type Scaling } from '../fits/scaling.js';
import { describeData, isEndCard } from '../fits/structure.js';
import { decodeLatin1, encodeLatin1 } from '../latin1.js';
import { SetPixelsError } from './pixel-list.js';

export interface StoredImage {
  hdu: ImageHdu;
  bitpix: Bitpix;
  scaling: Scaling;
  /** The 80 characters of each card, without END. */
  cards: string[];
  data: Uint8Array;
  /** The HDUs around it. */
  before: Uint8Array;
  after: Uint8Array;
  /** How many images the file has. */
  images: number;
}

const hasPixels = (hdu: Hdu): hdu is ImageHdu => hdu.type === 'image' && elementCount(hdu.shape) > 0;
export const keyOf = (card: string): string => card.slice(0, 8).trimEnd();

function cardsAt(bytes: Uint8Array, start: number): string[] {
  const cards: string[] = [];
  for (let at = start; ; at += CARD_BYTES) {
    const card = decodeLatin1(bytes.subarray(at, at + CARD_BYTES));
    if (isEndCard(card)) return cards;
    cards.push(card);
  }
}

/** The HDU of this number or EXTNAME, or else the first with pixels. */
export function openStoredImage(file: Uint8Array, wanted?: string | number): StoredImage {
  const bytes = decompress(file);
  const hdus = readFits(bytes);
  const images = hdus.filter(hasPixels);
  const text = wanted?.toString().toUpperCase();
  const hdu = images.find(
    ({ index, name }) => text === undefined || text === String(index) || text === name?.toUpperCase(),
  );
  if (!hdu) {
    const others = images.map(({ index, name }) => (name ? `${index} (${name})` : index)).join(', ');
    throw new SetPixelsError(others ? `It has no image in HDU ${wanted}, only in ${others}.` : 'It holds no image.');
  }
  const tiled = hdus.slice(0, hdu.index + 1).filter((each) => each.type === 'image' && each.compression);
  if (tiled.length > 0)
    throw new SetPixelsError('It is compressed in tiles, which cannot be edited. Expand it with funpack first.');
  for (let index = 0, start = 0; ; index++) {
    const cards = cardsAt(bytes, start);
    const dataStart = start + padToBlock((cards.length + 1) * CARD_BYTES);
    const dataEnd = dataStart + describeData(hdus[index].header, index).byteLength;
    if (index === hdu.index) {
      const [before, data, after] = [
        bytes.subarray(0, start),
        bytes.subarray(dataStart, dataEnd),
        bytes.subarray(padToBlock(dataEnd)),
      ];
      const { bitpix, header } = hdu;
      return { hdu, bitpix, scaling: imageScaling(header, bitpix), cards, data, before, after, images: images.length };
    }
    start = padToBlock(dataEnd);
  }
}

/** A card with another value, and its comment in the same place. */
export function withValue(card: string, value: string): string {
  const [, comment = ''] = /^.{10}\s*(?:'[^']*')?[^/]*(\/.*)?$/.exec(card) ?? [];
  const start = `${card.slice(0, 8)}= ${value} `.padEnd(CARD_BYTES - comment.length);
  return (start + comment).slice(0, CARD_BYTES);
}

/** The whole file, with these cards and with data that `fill` writes. CHECKSUM and DATASUM are renewed where they are. */
export function storeImage(
  { before, after, cards }: Pick<StoredImage, 'before' | 'after' | 'cards'>,
  dataBytes: number,
  fill: (data: Uint8Array) => void,
): Uint8Array {
  const dataStart = before.length + padToBlock((cards.length + 1) * CARD_BYTES);
  const dataEnd = dataStart + padToBlock(dataBytes);
  const file = new Uint8Array(dataEnd + after.length);
  const [header, data] = [file.subarray(before.length, dataStart), file.subarray(dataStart, dataEnd)];
  file.set(before);
  file.set(after, dataEnd);
  fill(data.subarray(0, dataBytes));
  encodeLatin1(`${cards.join('')}END`.padEnd(header.length), header);
  const [checksumAt, dataSumAt] = ['CHECKSUM', 'DATASUM'].map((key) => cards.findIndex((card) => keyOf(card) === key));
  if (checksumAt < 0 && dataSumAt < 0) return file;
  const renew = (at: number, text: string) =>
    at >= 0 && encodeLatin1(withValue(cards[at], `'${text.padEnd(8)}'`), header, at * CARD_BYTES);
  const dataSum = checksumWords(data);
  renew(dataSumAt, String(dataSum));
  renew(checksumAt, EMPTY_CHECKSUM);
  renew(checksumAt, encodeChecksum(addChecksums(checksumWords(header), dataSum)));
  return file;
}
