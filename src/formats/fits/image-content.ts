import { decodePixels, type ThreadPool } from '../../kernels/index.js';
import { readBigEndian } from './byte-order.js';
import { storedType } from './element-types.js';
import type { ImageContent, RowRange } from './hdu.js';
import type { Header } from './header.js';
import { type Bitpix, elementCount } from './required-cards.js';
import { applyScaling, imageScaling, type Scaling } from './scaling.js';

/** The rows asked for, or all, of an image whose higher axes are stacked in y. */
export function selectRows(shape: number[], rows?: RowRange): RowRange & { width: number; height: number } {
  const width = elementCount(shape) === 0 ? 0 : shape[0];
  const total = width === 0 ? 0 : elementCount(shape) / width;
  const { start, end } = rows ?? { start: 0, end: total };
  if (!(Number.isInteger(start) && Number.isInteger(end) && start >= 0 && start <= end && end <= total)) {
    throw new RangeError(`Rows ${start} to ${end} are not within an image of ${total} rows.`);
  }
  return { start, end, width, height: end - start };
}

export function imageContent(
  header: Header,
  data: Uint8Array,
  { shape, bitpix, pool }: { shape: number[]; bitpix: Bitpix; pool?: ThreadPool },
): ImageContent {
  const scaling: Scaling = elementCount(shape) > 0 ? imageScaling(header, bitpix) : { scale: 1, zero: 0 };
  const select = (rows?: RowRange) => {
    const { start, end, width, height } = selectRows(shape, rows);
    const rowBytes = (width * Math.abs(bitpix)) / 8;
    return { width, height, bytes: data.subarray(start * rowBytes, end * rowBytes) };
  };
  const decodeExactly = (bytes: Uint8Array) => {
    const stored = readBigEndian(bytes, storedType(bitpix));
    return applyScaling(stored, scaling, new Float64Array(stored.length));
  };
  return {
    type: 'image',
    shape,
    bitpix,
    readImage(rows, into) {
      const { width, height, bytes } = select(rows);
      // The kernel works in float64, which cannot hold every 64-bit integer.
      const data = into ?? new Float32Array(width * height);
      if (bitpix === 64) data.set(decodeExactly(bytes));
      else decodePixels(bytes, bitpix, { ...scaling, blank: Number(scaling.blank), into: data, pool });
      return { width, height, data };
    },
    readValues: (rows) => decodeExactly(select(rows).bytes),
  };
}
