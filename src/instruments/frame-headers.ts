import type { Hdu, ImageHdu } from '../formats/index.js';
import type { HeaderValues } from './header-values.js';

export interface ImageShape {
  hdu: number;
  /** NAXIS1 first. */
  shape: number[];
  /** An extension's own keywords. */
  header: HeaderValues;
}

/** All that facts and layout are read from, as plain JSON, so that planner and recipes read a frame alike. */
export interface FrameHeaders {
  /** The primary header merged with that of the first image, which wins. */
  header: HeaderValues;
  images: ImageShape[];
}

/** The HDUs that hold pixels in two or more dimensions. */
export function imageHdus(hdus: readonly Hdu[]): ImageHdu[] {
  return hdus.filter((hdu): hdu is ImageHdu => hdu.type === 'image' && hdu.shape[0] > 1 && hdu.shape[1] > 1);
}

export function frameHeaders(hdus: readonly Hdu[]): FrameHeaders {
  const images = imageHdus(hdus).map(({ index, shape, header }) => ({
    hdu: index,
    shape: [...shape],
    header: index === 0 ? {} : header.toJSON(),
  }));
  return { header: { ...hdus[0]?.header.toJSON(), ...images[0]?.header }, images };
}
