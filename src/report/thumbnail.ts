import { type Hdu, writePng } from '../formats/index.js';
import { imageHdus } from '../instruments/frame-headers.js';
import { Refusal } from '../spectro/verdict.js';
import { PALETTE } from './draw/palette.js';
import { displayRange, paintGreys, shrink } from './draw/shrink.js';

const LONGEST_SIDE = 256;
/** A long slit's strip is stretched to this, or nothing could be seen in it. */
const SHORTEST_SIDE = 64;
const MOST_IMAGES = 16;

/** A raw frame as a small PNG. The images of a mosaic stand side by side, each in its own zscale. */
export function thumbnail(hdus: readonly Hdu[]): Uint8Array {
  const images = imageHdus(hdus).slice(0, MOST_IMAGES);
  if (images.length === 0) throw new Refusal('no-image', 'The file holds no image of two dimensions.');
  const [columns, rows] = [images[0].shape[0] * images.length, images[0].shape[1]];
  const side = (size: number) => Math.max(SHORTEST_SIDE, Math.round((LONGEST_SIDE * size) / Math.max(columns, rows)));
  const [each, height] = [Math.floor(side(columns) / images.length), side(rows)];
  const width = each * images.length;
  const picture = { width, height, pixels: new Uint8Array(width * height), palette: PALETTE };
  images.forEach((hdu, k) => {
    const small = shrink(hdu, each, height);
    paintGreys(picture, k * each, small, displayRange(small));
  });
  return writePng(picture);
}
