import { addScaled, addShotNoise, memoryOf } from '../../kernels/index.js';
import type { Image } from '../../numeric/image.js';
import { Refusal } from '../verdict.js';
import type { AssembledAmplifier, AssembledFrame } from './assemble.js';
import type { Frame, Master } from './frame.js';
import { forEachFlagged } from './mask.js';
import { darkestPart, QUANTISATION } from './noise.js';
import { fillRegion } from './orientation.js';
import { restoreQuenchedDark } from './quenched-dark.js';

export interface CalibrationOptions {
  bias?: Master;
  /** In adu per second, with the frame's exposure time. */
  dark?: { master: Master; seconds: number };
  /** Adu for each amplifier, where it is known better than the frame tells. */
  readNoise?: readonly number[];
  /** The frame came without its bias level. */
  biasRemoved?: boolean;
}

export interface CalibratedFrame extends Frame {
  readNoise: number[];
  /** With neither overscan nor master bias, the level was taken from the darkest part of the frame. */
  biasGuessed: boolean;
}

export function checkSameSize(frame: Image, other: Image, what: string): void {
  if (other.width === frame.width && other.height === frame.height) return;
  throw new Refusal(
    'size-mismatch',
    `The ${what} has ${other.width} x ${other.height} pixels and the frame ${frame.width} x ${frame.height}. Use calibrations of the same window and binning.`,
  );
}

/** The overscan shows the noise of this very read-out, which a header value often understates. */
function readNoiseOf(frame: AssembledFrame, { region, overscanNoise, statedNoise }: AssembledAmplifier): number {
  return overscanNoise || statedNoise || darkestPart(frame, region).noise || QUANTISATION;
}

function subtractMaster(frame: Frame, master: Master, scale: number): void {
  addScaled(frame.data, master.data, -scale);
  addScaled(frame.floor, master.variance, scale * scale);
  forEachFlagged(master.mask, (i) => (frame.mask[i] |= master.mask[i]));
}

/** Removes bias and dark current and attaches the noise model. It takes over the pixels of `assembled`. */
export function calibrateFrame(assembled: AssembledFrame, options: CalibrationOptions = {}): CalibratedFrame {
  const { width, height, data, mask, gain, amplifiers } = assembled;
  const { bias, dark, biasRemoved = false } = options;
  const readNoise = amplifiers.map((amplifier, k) => options.readNoise?.[k] ?? readNoiseOf(assembled, amplifier));
  const frame = {
    width,
    height,
    data,
    mask,
    gain,
    floor: new Float32Array(new (memoryOf(data))(data.byteLength)),
    readNoise,
    biasGuessed: false,
  };
  amplifiers.forEach(({ region, overscanLevel }, k) => {
    fillRegion(frame.floor, width, region, readNoise[k] ** 2);
    if (bias || biasRemoved || overscanLevel !== undefined) return;
    const { level } = darkestPart(assembled, region);
    for (let y = region.y0; y < region.y1; y++)
      for (let x = region.x0; x < region.x1; x++) data[y * width + x] -= level;
    frame.biasGuessed = true;
  });
  if (bias && !biasRemoved) {
    checkSameSize(frame, bias, 'master bias');
    subtractMaster(frame, bias, 1);
  }
  if (dark) {
    checkSameSize(frame, dark.master, 'master dark');
    subtractMaster(frame, dark.master, dark.seconds);
    restoreQuenchedDark(frame, dark.master, dark.seconds);
    addShotNoise(frame.floor, dark.master.data, gain / dark.seconds);
  }
  return frame;
}
