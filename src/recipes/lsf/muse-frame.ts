// An exposure in the pixels that MUSE's tables count: trimmed, and nothing else.
import type { Hdu, Header, ImageHdu } from '../../formats/index.js';
import type { Image } from '../../numeric/image.js';
import { median, quantile, robustSigma } from '../../numeric/statistics.js';
import type { Frame } from '../../spectro/detector/frame.js';
import { Flag } from '../../spectro/detector/mask.js';
import { channelName, ifuOf } from '../../spectro/lsf/muse-files.js';
import { Refusal } from '../../spectro/verdict.js';

const FULL_SCALE = 65535;
const TILE = 64;

/** The HDUs of one IFU in a file of one or of many. */
export function ofIfu(hdus: readonly Hdu[], ifu: number | undefined): Hdu[] {
  const present = [...new Set(hdus.flatMap((hdu) => ifuOf(hdu) ?? []))];
  if (ifu === undefined && present.length > 1)
    throw new Refusal('ifu-not-chosen', `It holds the IFUs ${present.join(', ')}. Choose one with nifu.`);
  if (ifu !== undefined && present.length > 0 && !present.includes(ifu))
    throw new Refusal('calibration-mismatch', `It has no ${channelName(ifu)}. Use files of one IFU.`);
  return hdus.filter((hdu) => ifu === undefined || (ifuOf(hdu) ?? ifu) === ifu);
}

/** The raw index of each trimmed pixel along an axis of two quadrants, each between a prescan and an overscan. */
function keptPixels(header: Header, axis: 'X' | 'Y', length: number): number[] {
  const [size, before, after] = ['N', 'PRSC', 'OVSC'].map((key) => header.number(`ESO DET OUT1 ${key}${axis}`) ?? NaN);
  if (length !== 2 * (before + size + after)) return Array.from({ length }, (_, i) => i);
  return Array.from({ length: 2 * size }, (_, i) => before + i + (i < size ? 0 : 2 * after));
}

function transposed({ width, data }: Image, columns: number[], rows: number[]): Float32Array {
  const turned = new Float32Array(columns.length * rows.length);
  for (let first = 0; first < rows.length; first += TILE) {
    const end = Math.min(rows.length, first + TILE);
    for (let x = 0; x < columns.length; x++)
      for (let y = first; y < end; y++) turned[x * rows.length + y] = data[rows[y] * width + columns[x]];
  }
  return turned;
}

const sampleOf = (data: Float32Array, shift = 0): Float64Array =>
  new Float64Array(Math.min(data.length - 1, 20_000)).map((_, i) => data[((i * 7919) % (data.length - 1)) + shift]);

/** Takes each quadrant's own level off, which is its overscan's if it has one. */
function levelQuadrants(data: Float32Array, width: number, levelOf: (right: number, top: number) => number): void {
  const height = data.length / width;
  const levels = [0, 1].map((right) => [0, 1].map((top) => levelOf(right, top)));
  for (let y = 0; y < height; y++) {
    const [low, high] = levels[+(y >= height / 2)];
    for (let x = 0, i = y * width; x < width; x++, i++) data[i] -= x < width / 2 ? low : high;
  }
}

/** A raw or reduced image, transposed so that the dispersion runs along x, less its bias level. */
export function readMuseFrame(hdus: readonly Hdu[], ifu: number | undefined): Frame {
  const images = ofIfu(hdus, ifu).filter((hdu): hdu is ImageHdu => hdu.type === 'image' && hdu.shape.length === 2);
  const hdu = images.find(({ name }) => name?.endsWith('DATA')) ?? images.at(0);
  if (!hdu) throw new Refusal('no-image', 'It holds no two-dimensional image.');
  const image = hdu.readImage();
  const [columns, rows] = [keptPixels(hdu.header, 'X', image.width), keptPixels(hdu.header, 'Y', image.height)];
  const data = transposed(image, columns, rows);
  const mask = new Uint16Array(data.length);
  const stated = (key: string): number | undefined => hdu.header.number(key) ?? hdus[0].header.number(key);
  const saturation = stated('SATURATE') ?? FULL_SCALE;
  // Floating-point pixels may pass the converter's range; those that it cut off sit exactly on it.
  const ceiling = hdu.bitpix > 0 || stated('SATURATE') ? Infinity : saturation;
  for (let i = 0; i < data.length; i++) if (data[i] >= saturation && data[i] <= ceiling) mask[i] = Flag.saturated;
  const quality = images.find(({ name }) => name?.endsWith('DQ'))?.readImage();
  if (quality?.data.length === image.data.length) {
    // Euro3D's bit 12 is saturation.
    transposed(quality, columns, rows).forEach(
      (bits, i) => bits && (mask[i] |= bits & 4096 ? Flag.saturated : Flag.badPixel),
    );
  }

  const dark = quantile(sampleOf(data), 0.25);
  const overscan = (right: number, top: number): number => {
    const x = image.width / 2 + (right ? 4 : -5);
    const own = rows.slice((top * rows.length) / 2, ((top + 1) * rows.length) / 2);
    return median(own.map((y) => image.data[y * image.width + x]));
  };
  levelQuadrants(data, rows.length, columns.length < image.width ? overscan : () => dark);
  const neighbours = sampleOf(data, 1);
  const noise = robustSigma(sampleOf(data).map((value, i) => value - neighbours[i])) / Math.SQRT2;
  const gain = /count|electron/i.test(hdu.header.string('BUNIT') ?? '')
    ? 1
    : (stated('ESO DET OUT1 GAIN') ?? stated('GAIN'));
  const floor = new Float32Array(data.length).fill(noise ** 2 || 1e-6);
  return { width: rows.length, height: columns.length, data, mask, floor, gain: gain && gain > 0 ? gain : 1 };
}
