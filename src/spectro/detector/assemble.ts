import { copyLevelled, placeOf, type Memory, type Placement } from '../../kernels/index.js';
import type { Image } from '../../numeric/image.js';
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

function placementOf(amplifier: Amplifier, { width, orientation }: AssembledFrame): Placement {
  const { data, place } = amplifier;
  const { transposed, mirrored } = orientation;
  const { x0, y0 } = turnRegion(placedRegion(amplifier), orientation, width);
  return {
    from: { x: data.x0, y: data.y0 },
    columns: data.x1 - data.x0,
    rows: data.y1 - data.y0,
    to: { x: x0, y: y0 },
    transposed,
    flipX: Boolean(transposed ? place.flipY : place.flipX) !== mirrored,
    flipY: Boolean(transposed ? place.flipX : place.flipY),
  };
}

function flagRow(raw: Image, row: number, placement: Placement, layout: DetectorLayout, frame: AssembledFrame): void {
  const { saturation, nonlinear = Infinity } = layout;
  const first = (placement.from.y + row) * raw.width + placement.from.x;
  const values = raw.data.subarray(first, first + placement.columns);
  for (let column = 0; column < values.length; column++) {
    const value = values[column];
    if (value < saturation && value < nonlinear && value > -Infinity) continue;
    const at = placeOf(placement, frame.width, column, row);
    if (!Number.isFinite(value)) frame.data[at] = NaN;
    frame.mask[at] = !Number.isFinite(value) ? Flag.badPixel : value >= saturation ? Flag.saturated : Flag.nonlinear;
  }
}

function copyAmplifier(
  raw: Image,
  amplifier: Amplifier,
  level: BiasLevel | undefined,
  layout: DetectorLayout,
  frame: AssembledFrame,
): void {
  const { x0, x1, y0, y1 } = amplifier.data;
  const placement = placementOf(amplifier, frame);
  const unusualRows = copyLevelled(raw, frame, placement, {
    ofColumn: level?.ofColumn.subarray(x0, x1) ?? new Float64Array(x1 - x0),
    ofRow: level?.ofRow.subarray(y0, y1) ?? new Float64Array(y1 - y0),
    scale: amplifier.gain / frame.gain,
    limit: Math.min(layout.saturation, layout.nonlinear ?? Infinity),
  });
  for (const row of unusualRows) flagRow(raw, row, placement, layout, frame);
}

/** Joins the amplifiers of a raw frame. `imageOf` gives the pixels of an HDU, which need last only until its next call. Values that are not finite become NaN. */
export function assembleFrame(
  imageOf: (hdu: number) => Image,
  layout: DetectorLayout,
  Memory: Memory = ArrayBuffer,
): AssembledFrame {
  const orientation = orientationOf(layout);
  const placed = layout.amplifiers.map(placedRegion);
  const size = [Math.max(...placed.map(({ x1 }) => x1)), Math.max(...placed.map(({ y1 }) => y1))];
  const [width, height] = orientation.transposed ? size.reverse() : size;
  const frame: AssembledFrame = {
    width,
    height,
    data: new Float32Array(new Memory(4 * width * height)),
    mask: new Uint16Array(new Memory(2 * width * height)),
    gain: layout.amplifiers[0].gain,
    amplifiers: [],
    orientation,
  };
  const covered = placed.reduce((area, { x0, x1, y0, y1 }) => area + (x1 - x0) * (y1 - y0), 0);
  if (covered < width * height) frame.mask.fill(Flag.badPixel);

  let source: { hdu: number; raw: Image } | undefined;
  layout.amplifiers.forEach((amplifier, index) => {
    if (source?.hdu !== amplifier.hdu) source = { hdu: amplifier.hdu, raw: imageOf(amplifier.hdu) };
    const { raw } = source;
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
