import type { Values } from '../numeric/statistics.js';
import { checkChoice, checkLength, forbid } from '../numeric/vector/checks.js';
import { isCompressed } from './compression/decompress.js';
import { FitsError } from './fits-error.js';
import { padToBlock } from './fits/card.js';
import type { Hdu, ImageHdu } from './fits/hdu.js';
import type { Header } from './fits/header.js';
import { readFits } from './fits/read-fits.js';
import { type ImageToWrite, writeFits } from './fits/write-fits.js';

export interface VectorFitsOptions {
  /** Default: -64. Values are rounded to the nearest that the type holds. */
  bitpix?: 8 | 16 | 32 | -32 | -64;
  header?: Header;
  /** A FITS file, to which the vector is added as the last extension. */
  appendTo?: Uint8Array;
}

const ARRAY_TYPES = { 8: Uint8Array, 16: Int16Array, 32: Int32Array, '-32': Float32Array, '-64': Float64Array };

/** An image with pixels along one axis at most. */
export const isVectorHdu = (hdu: Hdu): hdu is ImageHdu =>
  hdu.type === 'image' &&
  hdu.shape.length > 0 &&
  !hdu.shape.includes(0) &&
  hdu.shape.filter((length) => length > 1).length <= 1;

/** The scaled values of a one-dimensional image. HDU 0 is the primary one. */
export function readVectorFits(bytes: Uint8Array, index = 0): Float64Array {
  const hdus = readFits(bytes);
  const hdu: Hdu | undefined = hdus[index];
  if (!hdu) throw new FitsError('unsupported', `There is no HDU ${index}: the last is ${hdus.length - 1}.`);
  if (!isVectorHdu(hdu)) throw new FitsError('unsupported', `HDU ${index} is not a one-dimensional image.`);
  return hdu.readValues();
}

function imageOf(values: Values, bitpix: NonNullable<VectorFitsOptions['bitpix']>): ImageToWrite {
  checkLength(values, 1, 'A FITS vector');
  checkChoice('BITPIX', String(bitpix), Object.keys(ARRAY_TYPES));
  const stored = (value: number): number => (bitpix > 0 ? Math.round(value) : value);
  const cell = new ARRAY_TYPES[bitpix](1);
  const overflows = (value: number): boolean => {
    cell[0] = stored(value);
    return bitpix > 0 ? cell[0] !== stored(value) : Number.isFinite(value) && !Number.isFinite(cell[0]);
  };
  forbid(values, overflows, `BITPIX ${bitpix} cannot hold every value`);
  const data = new ARRAY_TYPES[bitpix](values.length);
  for (let i = 0; i < data.length; i++) data[i] = stored(values[i]);
  return { width: data.length, height: 1, shape: [data.length], data };
}

/** A FITS file with the values as an image of one axis. Without values, the HDU holds only its header. */
export function writeVectorFits(
  values: Values | undefined,
  { bitpix = -64, header, appendTo }: VectorFitsOptions = {},
): Uint8Array {
  const hdu = { header, image: values && imageOf(values, bitpix) };
  if (!appendTo) return writeFits([hdu]);
  if (isCompressed(appendTo))
    throw new FitsError('unsupported', 'Decompress the file before adding an extension to it.');
  // Throws if it is no whole FITS file.
  readFits(appendTo);
  const extension = writeFits([{}, hdu]).subarray(writeFits([{}]).length);
  const file = new Uint8Array(padToBlock(appendTo.length) + extension.length);
  file.set(appendTo);
  file.set(extension, file.length - extension.length);
  return file;
}
