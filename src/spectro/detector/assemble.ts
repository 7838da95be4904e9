import { createImage, type Image } from '../../numeric/image.js';
import { Refusal } from '../verdict.js';
import type { Amplifier, DetectorLayout, Region } from './layout.js';
import { Flag } from './mask.js';
import { fillRegion, orientationOf, turnRegion, type Orientation } from './orientation.js';
import { measureOverscan, type BiasLevel } from './overscan.js';

export interface AssembledAmplifier {
  region: Region;
  /** In adu of the assembled image: as stated, and as the overscan shows it. */
  statedNoise?: number;
  overscanNoise?: number;
  overscanLevel?: number;
}

/** A trimmed and turned frame, less its overscan level, in adu of the first amplifier. */
export interface AssembledFrame extends Image {
  mask: Uint16Array;
  gain: number;
  amplifiers: AssembledAmplifier[];
  orientation: Orientation;
}

/** Raw rows per pass, so that a transposing copy reads and writes whole cache lines. */
const STRIP = 64;

function placedRegion({ data, place }: Amplifier): Region {
  return { x0: place.x, x1: place.x + data.x1 - data.x0, y0: place.y, y1: place.y + data.y1 - data.y0 };
}

function checkInside(region: Region, raw: Image, what: string): void {
  const { x0, x1, y0, y1 } = region;
  if (x0 >= 0 && y0 >= 0 && x0 < x1 && y0 < y1 && x1 <= raw.width && y1 <= raw.height) return;
  throw new Refusal(
    'section-outside-frame',
    `The ${what} [${x0 + 1}:${x1},${y0 + 1}:${y1}] does not fit the image of ${raw.width} x ${raw.height} pixels. Correct it in the instrument profile.`,
  );
}

interface PixelCopy {
  pixels: Float32Array;
  data: Float32Array;
  mask: Uint16Array;
  scale: number;
  linear: number;
  saturation: number;
}

/** Copies one pixel for each of `levels`, less that level and `common`. */
function copyLine(
  copy: PixelCopy,
  from: number,
  fromStep: number,
  to: number,
  toStep: number,
  levels: Float64Array,
  common: number,
): void {
  const { pixels, data, mask, scale, linear, saturation } = copy;
  for (let k = 0; k < levels.length; k++, from += fromStep, to += toStep) {
    const value = pixels[from];
    data[to] = (value - levels[k] - common) * scale;
    if (value < linear && value > -Infinity) continue;
    if (!Number.isFinite(value)) data[to] = NaN;
    mask[to] = !Number.isFinite(value) ? Flag.badPixel : value >= saturation ? Flag.saturated : Flag.nonlinear;
  }
}

function copyAmplifier(
  raw: Image,
  amplifier: Amplifier,
  level: BiasLevel | undefined,
  layout: DetectorLayout,
  frame: AssembledFrame,
): void {
  const { data: source, place } = amplifier;
  const { transposed, mirrored } = frame.orientation;
  const placed = placedRegion(amplifier);
  const along = mirrored ? -1 : 1;
  const [strideX, strideY] = transposed ? [frame.width, along] : [along, frame.width];
  const [stepX, stepY] = [place.flipX ? -strideX : strideX, place.flipY ? -strideY : strideY];
  const origin =
    (mirrored ? frame.width - 1 : 0) +
    (place.flipX ? placed.x1 - 1 : placed.x0) * strideX +
    (place.flipY ? placed.y1 - 1 : placed.y0) * strideY;
  const ofRow = level?.ofRow ?? new Float64Array(raw.height);
  const ofColumn = level?.ofColumn ?? new Float64Array(raw.width);
  const scale = amplifier.gain / frame.gain;
  const { saturation } = layout;
  const linear = Math.min(saturation, layout.nonlinear ?? Infinity);
  const [columns, rows] = [source.x1 - source.x0, source.y1 - source.y0];
  const copy = { pixels: raw.data, data: frame.data, mask: frame.mask, scale, linear, saturation };
  for (let top = 0; top < rows; top += transposed ? STRIP : 1) {
    const [y, from, to] = [source.y0 + top, (source.y0 + top) * raw.width + source.x0, origin + top * stepY];
    if (transposed) {
      const levels = ofRow.subarray(y, Math.min(y + STRIP, source.y1));
      for (let x = 0; x < columns; x++)
        copyLine(copy, from + x, raw.width, to + x * stepX, stepY, levels, ofColumn[source.x0 + x]);
    } else copyLine(copy, from, 1, to, stepX, ofColumn.subarray(source.x0, source.x1), ofRow[y]);
  }
}

/** Joins the amplifiers of a raw frame. `imageOf` gives the pixels of an HDU. Values that are not finite become NaN. */
export function assembleFrame(imageOf: (hdu: number) => Image, layout: DetectorLayout): AssembledFrame {
  const orientation = orientationOf(layout);
  const placed = layout.amplifiers.map(placedRegion);
  const size = [Math.max(...placed.map(({ x1 }) => x1)), Math.max(...placed.map(({ y1 }) => y1))];
  const [width, height] = orientation.transposed ? size.reverse() : size;
  const frame: AssembledFrame = {
    ...createImage(width, height),
    mask: new Uint16Array(width * height),
    gain: layout.amplifiers[0].gain,
    amplifiers: [],
    orientation,
  };
  const covered = placed.reduce((area, { x0, x1, y0, y1 }) => area + (x1 - x0) * (y1 - y0), 0);
  if (covered < width * height) frame.mask.fill(Flag.badPixel);

  const images = new Map<number, Image>();
  layout.amplifiers.forEach((amplifier, index) => {
    const raw = images.get(amplifier.hdu) ?? imageOf(amplifier.hdu);
    images.set(amplifier.hdu, raw);
    checkInside(amplifier.data, raw, 'data section');
    if (amplifier.overscan) checkInside(amplifier.overscan, raw, 'overscan section');
    const level = amplifier.overscan && measureOverscan(raw, amplifier.overscan, amplifier.data);
    const region = turnRegion(placed[index], orientation, width);
    if (covered < width * height) fillRegion(frame.mask, width, region, 0);
    copyAmplifier(raw, amplifier, level, layout, frame);
    frame.amplifiers.push({
      region,
      statedNoise: amplifier.readNoise === undefined ? undefined : amplifier.readNoise / frame.gain,
      overscanNoise: level && (level.noise * amplifier.gain) / frame.gain,
      overscanLevel: level?.mean,
    });
  });
  for (const region of layout.badRegions ?? []) {
    fillRegion(frame.mask, width, turnRegion(region, orientation, width), Flag.badPixel);
  }
  return frame;
}
