import type { Hdu, HduToWrite, Header } from '../../formats/index.js';
import type { Master } from '../../spectro/detector/frame.js';
import type { Reason } from '../../spectro/verdict.js';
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

export function readMaster(hdus: readonly Hdu[], tag: string): StoredMaster {
  checkProduct(hdus, tag);
  const { header } = hdus[0];
  const plane = (name: string): Float32Array => extensionNamed(hdus, name, 'image').readImage().data;
  const image = (hdus[0] as Extract<Hdu, { type: 'image' }>).readImage();
  return {
    ...image,
    variance: plane('VAR'),
    mask: new Uint16Array(plane('MASK')),
    header,
    warnings: storedWarnings(header),
  };
}
