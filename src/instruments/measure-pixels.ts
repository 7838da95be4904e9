import type { ImageHdu } from '../formats/index.js';
import type { Image } from '../numeric/image.js';
import { measureOrderSigns } from './order-signs.js';
import { type PixelStatistics, pixelStatistics } from './pixel-statistics.js';
import { measureScene, mergeScenes } from './scene.js';

const MOST_AMPLIFIERS = 16;
const NO_DETECTOR = /var|err|sig|dq|mask|bpm|qual|flag|weight/i;

/** Adu. An amplifier whose darkest pixels lie further above the first one's is lit all over. */
const LARGEST_OFFSET = 1000;

function sceneOf(image: Image, firstLow: number, levels = pixelStatistics(image)) {
  const scene = levels && measureScene(image, { ...levels, low: Math.min(levels.low, firstLow + LARGEST_OFFSET) });
  return scene ? [{ scene, low: levels.low }] : [];
}

/** The levels of the first image, whose values are given, and the scene on all the amplifiers. */
export function measurePixels(first: Image, others: readonly ImageHdu[]): PixelStatistics | undefined {
  const levels = pixelStatistics(first);
  if (!levels) return undefined;
  const amplifiers = others
    .filter(({ shape, header }) => shape.length === 2 && !NO_DETECTOR.test(String(header.toJSON().EXTNAME ?? '')))
    .slice(0, MOST_AMPLIFIERS - 1);
  const parts = [
    ...sceneOf(first, levels.low, levels),
    ...amplifiers.flatMap((hdu) => sceneOf(hdu.readImage({ start: 0, end: hdu.shape[1] }), levels.low)),
  ];
  // Each amplifier has a bias level of its own.
  const scene = mergeScenes(
    parts.map(({ scene: { dim, bright, ...rest }, low }) => ({
      ...rest,
      dim: { ...dim, level: dim.level - low + levels.low },
      bright: { ...bright, level: bright.level - low + levels.low },
    })),
  );
  return { ...levels, ...(scene && { scene, orderSigns: measureOrderSigns(first, levels) }) };
}
