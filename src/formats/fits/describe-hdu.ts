import type { CardValue } from './card.js';
import type { Hdu, HduBase, ImageContent, ImageHdu } from './hdu.js';
import type { Header } from './header.js';
import { selectRows } from './image-content.js';
import { requireCount, requireShape } from './required-cards.js';
import { DEFAULT_TILED_NAME } from './tiles/tiled-image.js';

export interface PixelStatistics {
  finite: number;
  sum: number;
  /** Absent if no pixel is finite. */
  min?: number;
  max?: number;
  mean?: number;
}

/** An HDU in the terms of astropy, which users know: its class names, and shapes with the slowest axis first. */
export interface HduDescription extends Partial<PixelStatistics> {
  index: number;
  name: string;
  type: 'PrimaryHDU' | 'ImageHDU' | 'CompImageHDU' | 'BinTableHDU' | 'TableHDU' | 'GroupsHDU' | 'NonstandardExtHDU';
  bitpix?: number;
  shape?: number[];
  compression?: string;
  rows?: number;
  columns?: { name: string; format: string; dim?: string; unit?: string }[];
  groups?: number;
  parameters?: string[];
  checksumValid?: boolean;
  header: Record<string, CardValue>;
  warnings: string[];
}

/** As much of an HDU as its header tells. */
export type DescribedHdu = Omit<HduBase, 'verifyChecksum'> &
  (Omit<ImageContent, 'readImage' | 'readValues'> | { type: 'table' } | { type: 'other' });

const BAND_PIXELS = 1 << 22;

/** Sums with Neumaier's compensation, a band of rows at a time. */
function pixelStatistics(hdu: ImageHdu): PixelStatistics {
  const { width, height } = selectRows(hdu.shape);
  const bandRows = Math.ceil(BAND_PIXELS / width);
  let [finite, sum, lost, min, max] = [0, 0, 0, Infinity, -Infinity];
  for (let start = 0; start < height; start += bandRows) {
    const values = hdu.readValues({ start, end: Math.min(start + bandRows, height) });
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (!Number.isFinite(value)) continue;
      const next = sum + value;
      lost += Math.abs(sum) >= Math.abs(value) ? sum - next + value : value - next + sum;
      sum = next;
      finite++;
      if (value < min) min = value;
      if (value > max) max = value;
    }
  }
  if (Number.isFinite(lost)) sum += lost;
  return { finite, sum, ...(finite > 0 && { min, max, mean: sum / finite }) };
}

function numbered<T>(header: Header, countKey: string, describe: (n: number) => T): T[] {
  return Array.from({ length: Math.min(requireCount(header, countKey, { fallback: 0 }), 999) }, (_, i) =>
    describe(i + 1),
  );
}

function describeContent(hdu: DescribedHdu): Partial<HduDescription> & Pick<HduDescription, 'type'> {
  const { header, index } = hdu;
  if (hdu.type === 'image') {
    const { bitpix, compression, shape } = hdu;
    const type = compression ? 'CompImageHDU' : index === 0 ? 'PrimaryHDU' : 'ImageHDU';
    return { type, bitpix, shape: shape.toReversed(), compression };
  }
  if (hdu.type === 'table') {
    const columns = numbered(header, 'TFIELDS', (n) => ({
      name: String(header.get(`TTYPE${n}`) ?? ''),
      format: header.string(`TFORM${n}`)?.trim() ?? '',
      dim: header.string(`TDIM${n}`),
      unit: header.string(`TUNIT${n}`) || undefined,
    }));
    return {
      type: header.string('XTENSION') === 'TABLE' ? 'TableHDU' : 'BinTableHDU',
      rows: header.number('NAXIS2'),
      columns,
    };
  }
  if (index > 0) return { type: 'NonstandardExtHDU' };
  return {
    type: 'GroupsHDU',
    bitpix: header.number('BITPIX'),
    shape: requireShape(header, 'NAXIS').slice(1).reverse(),
    groups: header.number('GCOUNT'),
    parameters: numbered(header, 'PCOUNT', (n) => header.string(`PTYPE${n}`) ?? ''),
  };
}

export function describeLayout(hdu: DescribedHdu): Omit<HduDescription, 'header' | 'warnings'> {
  return {
    index: hdu.index,
    name: hdu.name ?? (hdu.index === 0 ? 'PRIMARY' : hdu.type === 'image' && hdu.compression ? DEFAULT_TILED_NAME : ''),
    ...describeContent(hdu),
  };
}

/** With `statistics`, reads the data too: to sum an image and to verify a checksum. */
export function describeHdu(hdu: Hdu, { statistics = false } = {}): HduDescription {
  return {
    ...describeLayout(hdu),
    ...(statistics && hdu.type === 'image' && pixelStatistics(hdu)),
    ...(statistics && { checksumValid: hdu.verifyChecksum() }),
    header: hdu.header.toJSON(),
    warnings: hdu.header.warnings,
  };
}
