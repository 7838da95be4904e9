import type { DescribedHdu } from '../fits/describe-hdu.js';
import type { Header } from '../fits/header.js';
import { requireBitpix, requireShape } from '../fits/required-cards.js';
import { logicalHeader } from '../fits/tiles/tiled-image.js';
import type { ScannedHdu } from './scan-headers.js';

/**
 * What the reader makes of an HDU, without its data: a tile-compressed image is an image.
 * `stored` is its header, or the part of it that is wanted.
 */
export function logicalHdu({ index, brief, data }: ScannedHdu, stored: Header): DescribedHdu {
  const { isTiled, isImage, isTable } = data;
  const { shape, bitpix } = isTiled
    ? { shape: requireShape(brief, 'ZNAXIS'), bitpix: requireBitpix(brief, 'ZBITPIX') }
    : data;
  const header = isTiled ? logicalHeader(stored, shape, bitpix) : stored;
  const name = header.get('EXTNAME')?.toString().trim() || undefined;
  const compression = isTiled ? brief.string('ZCMPTYPE')?.trim().toUpperCase() : undefined;
  if (isTiled || isImage) return { index, header, name, type: 'image', shape, bitpix, compression };
  return { index, header, name, type: isTable ? 'table' : 'other' };
}
