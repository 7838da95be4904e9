import { createImage, type Image } from '../../numeric/image.js';
import { fitLinearRobust } from '../../numeric/least-squares.js';
import { evaluatePolynomial, polynomialOf } from '../../numeric/polynomial.js';
import { clippedMean } from '../../numeric/statistics.js';
import type { Slit } from '../slits/slit.js';
import { Refusal } from '../verdict.js';

export interface BackgroundOptions {
  /** Their pixels are left out. Without them, most of the image must be unlit. */
  slits?: readonly Slit[];
  /** Pixels beside each slit that are left out too. */
  margin?: number;
  /** Of the polynomial in x and y together. */
  degree?: number;
}

const BLOCK = 16;
const LEAST_PIXELS = 12;

function litPixels({ width, height }: Image, slits: readonly Slit[], margin: number): Uint8Array {
  const lit = new Uint8Array(width * height);
  for (const { lower, upper, start, end } of slits) {
    for (let x = Math.max(0, start); x < Math.min(width, end); x++) {
      const last = Math.min(height - 1, evaluatePolynomial(upper, x) + margin);
      for (let y = Math.max(0, Math.ceil(evaluatePolynomial(lower, x) - margin)); y <= last; y++)
        lit[y * width + x] = 1;
    }
  }
  return lit;
}

/** The level of each block's unlit pixels, at their mean position on a scale of -1 to 1. */
function blockLevels({ width, height, data }: Image, lit: Uint8Array) {
  const blocks: { x: number; y: number; level: number; count: number }[] = [];
  const scratch = new Float64Array(BLOCK * BLOCK);
  for (let top = 0; top < height; top += BLOCK) {
    for (let left = 0; left < width; left += BLOCK) {
      let [count, sumX, sumY] = [0, 0, 0];
      for (let y = top; y < Math.min(height, top + BLOCK); y++) {
        for (let x = left; x < Math.min(width, left + BLOCK); x++) {
          if (lit[y * width + x] || !Number.isFinite(data[y * width + x])) continue;
          scratch[count++] = data[y * width + x];
          sumX += x;
          sumY += y;
        }
      }
      if (count < LEAST_PIXELS) continue;
      const level = clippedMean(scratch.subarray(0, count));
      blocks.push({ x: (2 * sumX) / count / width - 1, y: (2 * sumY) / count / height - 1, level, count });
    }
  }
  return blocks;
}

/** Takes off the smooth light between the spectra, such as scattered light. Returns a new image, and what was taken off. */
export function subtractBackground(image: Image, options: BackgroundOptions = {}): { image: Image; background: Image } {
  const { slits = [], margin = 3, degree = 2 } = options;
  const { width, height, data } = image;
  const blocks = blockLevels(image, litPixels(image, slits, margin));
  const orders = [...Array(degree + 1).keys()];
  const powers = orders.flatMap((ofX) => orders.slice(0, degree + 1 - ofX).map((ofY) => [ofX, ofY]));
  if (blocks.length < 3 * powers.length)
    throw new Refusal(
      'no-background',
      'Too little of the frame lies between the slits to fit a background. Lower the degree or the margin.',
    );
  const { coefficients } = fitLinearRobust(
    (i, row) => powers.forEach(([ofX, ofY], k) => (row[k] = blocks[i].x ** ofX * blocks[i].y ** ofY)),
    powers.length,
    blocks.map(({ level }) => level),
    { weights: blocks.map(({ count }) => count), kappa: 3 },
  );
  const [background, rest] = [createImage(width, height), createImage(width, height)];
  for (let y = 0; y < height; y++) {
    const alongRow = polynomialOf(
      orders.map(() => 0),
      width / 2,
      width / 2,
    );
    powers.forEach(([ofX, ofY], k) => (alongRow.coefficients[ofX] += coefficients[k] * ((2 * y) / height - 1) ** ofY));
    for (let x = 0, i = y * width; x < width; x++, i++) {
      background.data[i] = evaluatePolynomial(alongRow, x);
      rest.data[i] = data[i] - background.data[i];
    }
  }
  return { image: rest, background };
}
