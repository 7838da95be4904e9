import { FitsError } from '../fits-error.js';
import { writeBigEndian } from '../fits/byte-order.js';
import { CARD_BYTES } from '../fits/card.js';
import { elementCount } from '../fits/required-cards.js';
import { resolveLimits } from '../limits.js';
import { type PixelEdit, SetPixelsError } from './pixel-list.js';
import { keyOf, openStoredImage, type StoredImage, storeImage, withValue } from './stored-image.js';
import { type PixelType, storedValue } from './stored-value.js';

export interface NamedFile {
  name: string;
  bytes: Uint8Array;
}

export interface SetPixelsOptions {
  /** The number or EXTNAME of the HDU. Unset: the first with pixels. */
  hdu?: string | number;
  /** Gives three axes even to one plane. Unset: only to several files. */
  cube?: boolean;
}

export interface EditedFile {
  bytes: Uint8Array;
  planes: number;
  warnings: string[];
}

const FLOAT64: PixelType = { bitpix: -64, scaling: { scale: 1, zero: 0 } };

/** `file.fits`, `file.fits.gz` and the list `file.txt` all give `file_set.fits`. */
export const editedName = (name: string): string =>
  `${name.replace(/\.(gz|bz2)$/i, '').replace(/(?<=[^/\\])\.(fits?|fts|txt|ascii|lis|list|lst|dat)$/i, '')}_set.fits`;

function naming<T>(place: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof SetPixelsError || error instanceof FitsError)) throw error;
    throw new SetPixelsError(`${place}: ${error.message}`, { cause: error });
  }
}

const planeOf = ({ hdu: { shape } }: StoredImage) => [shape[0], shape[1] ?? 1];
const typeOf = ({ bitpix, scaling: { scale, zero, blank } }: StoredImage) => [bitpix, scale, zero, blank].join();

function cubeCards(cards: string[], [width, height]: number[], planes: number, isConverted: boolean): string[] {
  const dropped = isConverted ? /^(NAXIS\d+|BZERO|BSCALE|BLANK)$/ : /^NAXIS\d+$/;
  const card = (key: string, value: number) =>
    withValue(cards.find((each) => keyOf(each) === key) ?? key.padEnd(CARD_BYTES), String(value).padStart(20));
  return cards.flatMap((each) => {
    const key = keyOf(each);
    if (key === 'NAXIS') return [card(key, 3), card('NAXIS1', width), card('NAXIS2', height), card('NAXIS3', planes)];
    return dropped.test(key) ? [] : key === 'BITPIX' && isConverted ? card(key, -64) : each;
  });
}

function openAll(files: readonly NamedFile[], hdu: SetPixelsOptions['hdu']): StoredImage[] {
  if (files.length === 0) throw new SetPixelsError('There is no image to edit.');
  const images = files.map(({ name, bytes }) => naming(name, () => openStoredImage(bytes, hdu)));
  const sizes = images.map((image) => planeOf(image).join(' x '));
  const odd = sizes.findIndex((size) => size !== sizes[0]);
  if (odd < 0) return images;
  throw new SetPixelsError(`${files[odd].name} has ${sizes[odd]} pixels, but ${files[0].name} has ${sizes[0]}.`);
}

/**
 * A copy of a FITS file with pixels set in every plane of its image; other bytes stay, but for the checksums. Several
 * files give the first of them, with the planes of all as its image.
 */
export function setPixels(
  input: Uint8Array | readonly NamedFile[],
  edits: readonly PixelEdit[],
  { hdu, cube }: SetPixelsOptions = {},
): EditedFile {
  const files = input instanceof Uint8Array ? [{ name: 'The file', bytes: input }] : input;
  const images = openAll(files, hdu);
  const [first] = images;
  const [width, height] = planeOf(first);
  const pixels = images.reduce((sum, image) => sum + elementCount(image.hdu.shape), 0);
  if (pixels > resolveLimits().pixels)
    throw new SetPixelsError(`The cube would pass the limit of ${resolveLimits().pixels} pixels.`);
  const planes = pixels / (width * height);
  const isMixed = images.some((image) => typeOf(image) !== typeOf(first));
  const type = isMixed ? FLOAT64 : first;
  const size = Math.abs(type.bitpix) / 8;
  const placeOf = (index: number) => edits[index].place ?? `Edit ${index + 1}`;
  const patches = edits.map(({ x, y, value }, index) =>
    naming(placeOf(index), () => {
      if (!Number.isInteger(x) || !Number.isInteger(y)) throw new SetPixelsError(`(${x}, ${y}) is not a whole pixel.`);
      if (x < 1 || x > width || y < 1 || y > height)
        throw new SetPixelsError(`(${x}, ${y}) is outside the image, which runs from (1, 1) to (${width}, ${height}).`);
      return { offset: ((y - 1) * width + x - 1) * size, ...storedValue(value, type) };
    }),
  );

  const cards = cube || images.length > 1 ? cubeCards(first.cards, [width, height], planes, isMixed) : first.cards;
  const bytes = storeImage({ ...first, cards }, pixels * size, (data) => {
    let at = 0;
    for (const image of images) {
      if (isMixed) writeBigEndian(image.hdu.readValues(), data.subarray(at));
      else data.set(image.data, at);
      at += elementCount(image.hdu.shape) * size;
    }
    for (let start = 0; start < data.length; start += width * height * size)
      for (const patch of patches) data.set(patch.bytes, start + patch.offset);
  });

  const rounded = patches.flatMap(({ isRounded }, index) => (isRounded ? index : []));
  const blank = edits.findIndex(({ value }) => Number.isNaN(value));
  const warnings = [
    blank >= 0 && `${placeOf(blank)}: the value is missing or NaN, so the pixel now has none.`,
    edits.length === 0 && 'The pixel list is empty, so no pixel was changed.',
    rounded.length > 0 &&
      `${placeOf(rounded[0])}: the value was rounded to fit the image's integers (${rounded.length} in all).`,
    isMixed && 'The files differ in data type or scaling, so the cube holds 64-bit floats.',
    hdu === undefined &&
      first.images > 1 &&
      `Of ${first.images} images, only that of HDU ${first.hdu.index} was edited.`,
    ...images.map(
      (image, i) =>
        image.hdu.verifyChecksum() === false && `${files[i].name} did not match its CHECKSUM before the edit.`,
    ),
  ];
  return { bytes, planes, warnings: warnings.filter((warning) => warning !== false) };
}
