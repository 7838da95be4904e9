import { decompress, isCompressed } from '../compression/decompress.js';
import { FitsError } from '../fits-error.js';
import { decodeLatin1, startsWithText } from '../latin1.js';
import { checkLimit, type Limits, resolveLimits } from '../limits.js';
import type { ThreadPool } from '../../kernels/index.js';
import { asciiTableContent } from './ascii-table.js';
import { binaryTableContent } from './binary-table.js';
import { BLOCK_BYTES, CARD_BYTES, padToBlock } from './card.js';
import { sumsToAllOnes } from './checksum.js';
import type { Hdu } from './hdu.js';
import { Header } from './header.js';
import { imageContent } from './image-content.js';
import { parseCards } from './parse-cards.js';
import { type DataDescription, describeData, isEndCard, notFits, startsAsFits } from './structure.js';
import { tiledImageContent } from './tiles/tiled-image.js';

export interface ReadOptions {
  limits?: Partial<Limits>;
  /** Threads for decoding pixels. */
  pool?: ThreadPool;
}

/** A file being read, and how much of its limits it has used. */
interface Scan {
  bytes: Uint8Array;
  limits: Limits;
  pool?: ThreadPool;
  offset: number;
  cards: number;
  pixels: number;
}

/** Whether a file that starts so (10 bytes are enough) is FITS, or is compressed and may be. */
export function looksLikeFits(firstBytes: Uint8Array): boolean {
  return startsAsFits(firstBytes) || isCompressed(firstBytes);
}

function truncated({ bytes }: Scan, expected: number, place: string) {
  return new FitsError(
    'truncated',
    `The file is cut short in ${place}: expected at least ${expected} bytes, but it has ${bytes.length}.`,
  );
}

function readHeader(scan: Scan, index: number): Header {
  const lines: string[] = [];
  for (let at = scan.offset; ; at += CARD_BYTES) {
    if (at + CARD_BYTES > scan.bytes.length)
      throw truncated(scan, padToBlock(at + CARD_BYTES), `the header of HDU ${index}`);
    const line = decodeLatin1(scan.bytes.subarray(at, at + CARD_BYTES));
    if (isEndCard(line)) break;
    checkLimit(++scan.cards, scan.limits.cards, 'header cards');
    lines.push(line);
  }
  scan.offset += padToBlock((lines.length + 1) * CARD_BYTES);
  const { cards, warnings } = parseCards(lines);
  return new Header(cards, warnings);
}

function openContent(
  { limits, pool }: Scan,
  { header, data, description }: { header: Header; data: Uint8Array; description: DataDescription },
) {
  const { kind, isImage, isTable, isTiled, shape, bitpix } = description;
  if (isImage) return imageContent(header, data, { shape, bitpix, pool });
  if (isTiled) return tiledImageContent(header, data);
  if (isTable) return (kind === 'TABLE' ? asciiTableContent : binaryTableContent)(header, data, limits);
  return { type: 'other' as const };
}

function readHdu(scan: Scan, index: number): Hdu {
  const start = scan.offset;
  const header = readHeader(scan, index);
  const description = describeData(header, index);
  const { byteLength, pixels } = description;
  checkLimit((scan.pixels += pixels), scan.limits.pixels, 'pixels');
  const dataEnd = scan.offset + byteLength;
  checkLimit(dataEnd, scan.limits.fileBytes, 'bytes');
  if (byteLength > 0 && dataEnd > scan.bytes.length)
    throw truncated(scan, padToBlock(dataEnd), `the data of HDU ${index}`);
  const data = scan.bytes.subarray(scan.offset, dataEnd);
  scan.offset = padToBlock(dataEnd);
  if (scan.offset > scan.bytes.length) header.warnings.push('The last block of the file is not padded to 2880 bytes.');

  const stored = scan.bytes.subarray(start, scan.offset);
  const hasChecksum = header.has('CHECKSUM');
  const content = openContent(scan, { header, data, description });
  const hdu = { index, header, verifyChecksum: () => (hasChecksum ? sumsToAllOnes(stored) : undefined), ...content };
  return { ...hdu, name: hdu.header.get('EXTNAME')?.toString().trim() || undefined };
}

function readAll(bytes: Uint8Array, limits: Limits, pool?: ThreadPool): Hdu[] {
  if (!startsAsFits(bytes)) throw bytes.length === 0 ? notFits('it is empty') : notFits();
  const scan = { bytes, limits, pool, offset: 0, cards: 0, pixels: 0 };
  const hdus = [readHdu(scan, 0)];
  while (scan.offset < scan.bytes.length) {
    const rest = scan.bytes.subarray(scan.offset);
    if (!startsWithText(rest, 'XTENSION'.slice(0, rest.length))) {
      hdus[hdus.length - 1].header.warnings.push(`${rest.length} bytes after the last HDU are ignored.`);
      break;
    }
    checkLimit(hdus.length, limits.extensions, 'extensions');
    hdus.push(readHdu(scan, hdus.length));
  }
  return hdus;
}

/** Refuses a compressed file by its first header, before the rest is expanded. */
function checkStart(start: Uint8Array, limits: Limits) {
  try {
    if (start.length >= BLOCK_BYTES) readAll(start, limits);
  } catch (error) {
    if (!(error instanceof FitsError && error.code === 'truncated')) throw error;
  }
}

/**
 * Parses every header of a FITS file, which may be compressed, and checks its lengths. Data are decoded when asked
 * for, from `bytes` itself, which must not change meanwhile.
 */
export function readFits(bytes: Uint8Array, options: ReadOptions = {}): Hdu[] {
  const limits = resolveLimits(options.limits);
  return readAll(
    decompress(bytes, limits, (start) => checkStart(start, limits)),
    limits,
    options.pool,
  );
}
