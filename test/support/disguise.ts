import { Header, readFits, writeFits } from '../../src/formats/index.js';
import { frameHeaders, imageHdus } from '../../src/instruments/frame-headers.js';
import type { HeaderValues } from '../../src/instruments/header-values.js';
import type { Image } from '../../src/numeric/image.js';

/** The changes are made in the order listed. A disguised frame has one HDU, and no built-in profile matches it. */
export interface Disguise {
  /** Raw axes to reverse. */
  mirror?: 'x' | 'y' | 'xy';
  /** Pixels to sum along raw x and y. */
  bin?: [number, number];
  transpose?: boolean;
  /** `types` removes whatever names the kind of frame or a lamp, and the target of all but a standard or a star. */
  remove?: 'types' | 'all';
}

export interface PlainFrame {
  header: HeaderValues;
  image: Image;
}

const STRUCTURE = /^(SIMPLE|XTENSION|BITPIX|NAXIS\d*|EXTEND|[PG]COUNT|BZERO|BSCALE|BLANK|CHECKSUM|DATASUM|INHERIT)$/;
const IDENTITY = /^(INSTRUME|VERSION|FILENAME|ORIGFILE|ARCFILE|IRAFNAME)$/;
const TYPES = /TYPE?$|^ESO DPR|^ESO TPL|^IMAGECAT$|^OBS_MODE$|LAMP|LMP/;
const CALIBRATION_NAME = /bias|dark|flat|arc|wave|hene|lamp|^std$|^object$/i;
const GEOMETRY = /SEC\d?$|^DISPAXIS$|BIN|^CCDSUM$|^ESO DET (OUT\d (PRSC|OVSC|N[XY])|WIN)|^(CD|CR|DETWIN|[CR]OVER)/;

function disguiseImage({ width, height, data }: Image, { mirror, bin = [1, 1], transpose }: Disguise): Image {
  const [binX, binY] = bin;
  const [columns, rows] = [Math.floor(width / binX), Math.floor(height / binY)];
  const [flipX, flipY] = [mirror?.includes('x'), mirror?.includes('y')];
  const [stepX, stepY] = transpose ? [rows, 1] : [1, columns];
  const summed = new Float32Array(columns * rows);
  for (let y = 0; y < rows * binY; y++) {
    const from = (flipY ? height - 1 - y : y) * width;
    const to = Math.floor(y / binY) * stepY;
    for (let x = 0; x < columns * binX; x++) {
      summed[to + Math.floor(x / binX) * stepX] += data[from + (flipX ? width - 1 - x : x)];
    }
  }
  return { width: transpose ? rows : columns, height: transpose ? columns : rows, data: summed };
}

export function disguiseHeader(header: HeaderValues, { mirror, bin, transpose, remove }: Disguise): HeaderValues {
  if (remove === 'all') return {};
  const moved = mirror ?? bin ?? transpose;
  const kept = Object.entries(header).filter(([key, value]) => {
    if (STRUCTURE.test(key) || IDENTITY.test(key) || (moved && GEOMETRY.test(key))) return false;
    if (bin && key === 'SATURATE') return false;
    return !(remove === 'types' && (TYPES.test(key) || (key === 'OBJECT' && CALIBRATION_NAME.test(String(value)))));
  });
  return Object.fromEntries(kept);
}

/** The first image of a file, with the merged header. */
export function plainFrame(bytes: Uint8Array): PlainFrame {
  const hdus = readFits(bytes);
  const [image] = imageHdus(hdus);
  return { header: frameHeaders(hdus).header, image: image.readImage({ start: 0, end: image.shape[1] }) };
}

export function disguiseFrame({ header, image }: PlainFrame, how: Disguise): PlainFrame {
  return { header: disguiseHeader(header, how), image: disguiseImage(image, how) };
}

/** A FITS file as another spectrograph might have written it. Give it a name that says nothing. */
export function disguise(bytes: Uint8Array, how: Disguise): Uint8Array {
  const { header, image } = disguiseFrame(plainFrame(bytes), how);
  return writeFits([{ header: Header.from(header), image }]);
}
