import { transposeImage } from '../../kernels/index.js';
import { createImage, type Image } from '../../numeric/image.js';
import { Refusal } from '../verdict.js';
import type { Amplifier, DetectorLayout, Region } from './layout.js';
import { Flag } from './mask.js';
import { fillRegion, orientationOf, transposeRegion, turnRegion, type Orientation } from './orientation.js';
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
function copyRow(copy: PixelCopy, from: number, to: number, step: number, levels: Float64Array, common: number): void {
  const { pixels, data, mask, scale, linear, saturation } = copy;
  for (let k = 0; k < levels.length; k++, to += step) {
    const value = pixels[from + k];
    data[to] = (value - levels[k] - common) * scale;
    if (value < linear && value > -Infinity) continue;
    if (!Number.isFinite(value)) data[to] = NaN;
    mask[to] = !Number.isFinite(value) ? Flag.badPixel : value >= saturation ? Flag.saturated : Flag.nonlinear;
  }
}

/** The same amplifier in an image whose x and y were swapped. */
function swapAxes(amplifier: Amplifier): Amplifier {
  const { x, y, flipX, flipY } = amplifier.place;
  const data = transposeRegion(amplifier.data);
  return { ...amplifier, data, place: { x: y, y: x, flipX: flipY, flipY: flipX } };
}

/** `raw` has the dispersion along x, and `amplifier` and `level` count its pixels. */
function copyAmplifier(
  raw: Image,
  amplifier: Amplifier,
  level: BiasLevel | undefined,
  layout: DetectorLayout,
  frame: AssembledFrame,
): void {
  const { data: source, place } = amplifier;
  const { saturation } = layout;
  const { width, data, mask, gain, orientation } = frame;
  const target = turnRegion(placedRegion(amplifier), { ...orientation, transposed: false }, width);
  const backwards = Boolean(place.flipX) !== orientation.mirrored;
  const ofColumn = (level?.ofColumn ?? new Float64Array(raw.width)).subarray(source.x0, source.x1);
  const linear = Math.min(saturation, layout.nonlinear ?? Infinity);
  const copy = { pixels: raw.data, data, mask, scale: amplifier.gain / gain, linear, saturation };
  for (let y = source.y0; y < source.y1; y++) {
    const row = place.flipY ? target.y1 - 1 - (y - source.y0) : target.y0 + y - source.y0;
    const to = row * width + (backwards ? target.x1 - 1 : target.x0);
    copyRow(copy, y * raw.width + source.x0, to, backwards ? -1 : 1, ofColumn, level?.ofRow[y] ?? 0);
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

  let source: { hdu: number; raw: Image; turned: Image } | undefined;
  layout.amplifiers.forEach((amplifier, index) => {
    if (source?.hdu !== amplifier.hdu) {
      const image = imageOf(amplifier.hdu);
      source = { hdu: amplifier.hdu, raw: image, turned: orientation.transposed ? transposeImage(image) : image };
    }
    const { raw, turned } = source;
    checkInside(amplifier.data, raw, 'data section');
    if (amplifier.overscan) checkInside(amplifier.overscan, raw, 'overscan section');
    const level = amplifier.overscan && measureOverscan(raw, amplifier.overscan, amplifier.data);
    const region = turnRegion(placed[index], orientation, width);
    if (covered < width * height) fillRegion(frame.mask, width, region, 0);
    if (orientation.transposed) {
      copyAmplifier(
        turned,
        swapAxes(amplifier),
        level && { ...level, ofRow: level.ofColumn, ofColumn: level.ofRow },
        layout,
        frame,
      );
    } else copyAmplifier(raw, amplifier, level, layout, frame);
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
