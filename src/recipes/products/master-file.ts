import type { Hdu, HduToWrite, Header, ImageHdu } from '../../formats/index.js';
import { inRuns } from '../../numeric/runs.js';
import type { Master } from '../../spectro/detector/frame.js';
import type { Reason } from '../../spectro/verdict.js';
import { readBriefly } from '../steps/read-briefly.js';
import { checkProduct, extensionNamed, storedWarnings } from './product-file.js';

export interface StoredMaster extends Master {
  header: Header;
  warnings: Reason[];
}

/** Masks are stored as signed 16-bit integers, which need no offset and which every reader gets right. */
export function maskImage({ width, height, mask }: { width: number; height: number; mask: Uint16Array }): HduToWrite {
  return { name: 'MASK', image: { width, height, data: new Int16Array(mask.buffer, mask.byteOffset, mask.length) } };
}

export function masterHdus(master: Master, header: Header): HduToWrite[] {
  const { width, height, data, variance } = master;
  return [
    { header, image: { width, height, data } },
    { name: 'VAR', image: { width, height, data: variance } },
    maskImage(master),
  ];
}

function copyFlags(values: Float32Array, mask: Uint16Array, from: number, to: number): void {
  for (let i = from; i < to; i++) if (values[i] !== 0) mask[i] = values[i];
}

/** Only flagged pixels are touched, so the rest takes no memory. */
function readMask(hdu: ImageHdu): Uint16Array {
  const { data } = readBriefly(hdu);
  const mask = new Uint16Array(data.length);
  inRuns(data.length, (from, to) => copyFlags(data, mask, from, to));
  return mask;
}

export function readMaster(hdus: readonly Hdu[], tag: string): StoredMaster {
  checkProduct(hdus, tag);
  const { header } = hdus[0];
  const image = (hdus[0] as Extract<Hdu, { type: 'image' }>).readImage();
  return {
    ...image,
    variance: extensionNamed(hdus, 'VAR', 'image').readImage().data,
    mask: readMask(extensionNamed(hdus, 'MASK', 'image')),
    header,
    warnings: storedWarnings(header),
  };
}
