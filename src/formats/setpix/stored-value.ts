import type { Bitpix } from '../fits/required-cards.js';
import type { Scaling } from '../fits/scaling.js';
import { SetPixelsError } from './pixel-list.js';

export interface PixelType {
  bitpix: Bitpix;
  scaling: Scaling;
}

function storedInteger(value: number, { bitpix, scaling: { scale, zero, blank } }: PixelType): bigint {
  if (Number.isNaN(value)) {
    if (blank !== undefined) return blank;
    throw new SetPixelsError('the value is missing or NaN, which an integer image without BLANK cannot hold.');
  }
  const [least, most] = bitpix === 8 ? [0n, 255n] : [-(2n ** BigInt(bitpix - 1)), 2n ** BigInt(bitpix - 1) - 1n];
  const steps = (value - zero) / scale;
  // Whole numbers round down, as in a pixel map. Scaled ones stand for real numbers, and go to the nearest step.
  const isWhole = scale === 1 && Number.isInteger(zero);
  const stored = !Number.isFinite(steps)
    ? undefined
    : isWhole
      ? BigInt(Math.floor(value)) - BigInt(zero)
      : BigInt(Math.round(steps));
  if (stored === undefined || stored < least || stored > most) {
    const [low, high] = [least, most].map((end) => Number(end) * scale + zero).sort((a, b) => a - b);
    throw new SetPixelsError(`${value} is outside what the image can hold, ${low} to ${high}.`);
  }
  if (isWhole && !Number.isSafeInteger(Math.floor(value)))
    throw new SetPixelsError(`${value} is too large to be set exactly.`);
  if (stored === blank)
    throw new SetPixelsError(`${value} is the image's BLANK. Write NaN to leave a pixel without a value.`);
  return stored;
}

/** The bytes of one pixel, and whether an integer type changed its value. */
export function storedValue(value: number, type: PixelType): { bytes: Uint8Array; isRounded: boolean } {
  const { bitpix, scaling } = type;
  const view = new DataView(new ArrayBuffer(8));
  const bytes = new Uint8Array(view.buffer);
  if (bitpix > 0) {
    const stored = storedInteger(value, type);
    view.setBigInt64(0, stored);
    const isRounded = Math.abs(Number(stored) - (value - scaling.zero) / scaling.scale) > 1e-6;
    return { bytes: bytes.subarray(8 - bitpix / 8), isRounded };
  }
  const stored = (value - scaling.zero) / scaling.scale;
  if (Number.isFinite(value) && !Number.isFinite(bitpix === -32 ? Math.fround(stored) : stored))
    throw new SetPixelsError(`${value} is too large for an image of ${-bitpix}-bit floats.`);
  if (bitpix === -32) view.setFloat32(0, stored);
  else view.setFloat64(0, stored);
  return { bytes: bytes.subarray(0, -bitpix / 8), isRounded: false };
}
