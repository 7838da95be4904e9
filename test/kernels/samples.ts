import type { SplineGrid } from '../../src/kernels/index.js';
import { createRandom } from '../../src/numeric/random.js';

export type Random = () => number;

/** Seeded uniform numbers from 0 up to 1. */
export function seeded(seed: number): Random {
  const random = createRandom(seed);
  return () => random.uniform();
}

/** Noise about a level, with a few cosmic rays and a share of values that are not finite. */
export function noisyPixels(length: number, random: Random, { missing = 0, whole = false, level = 100 } = {}) {
  const pixels = new Float32Array(length);
  for (let i = 0; i < length; i++) {
    const value = level + 20 * (random() + random() + random() - 1.5) + (random() < 0.005 ? 5000 * random() : 0);
    pixels[i] = random() < missing ? [NaN, Infinity, -Infinity][i % 3] : whole ? Math.round(value / 8) : value;
  }
  return pixels;
}

/** The pixels of a slit, column by column, with slightly tilted lines. */
export function slitSamples(columns: number, rows: number, spatialTerms: 1 | 2 | 3, random: Random) {
  const length = columns * rows;
  const s = new Float32Array(length).map((_, i) => (2 * (i % rows)) / rows - 1);
  const u = s.map((along, i) => Math.floor(i / rows) + 0.7 * along + 0.3 * along * along);
  const weight = s.map(() => (random() < 0.02 ? 0 : 0.5 + random()));
  const grid: SplineGrid = { origin: -0.5, spacing: 1.1, intervals: Math.ceil(columns / 1.1), spatialTerms };
  return { samples: { u, s, value: noisyPixels(length, random), weight }, grid };
}

/** Edges that stretch and shift each row a little. */
export function stretchedEdges(outWidth: number, height: number) {
  const row = outWidth + 1;
  return new Float32Array(row * height).map((_, i) => 0.97 * (i % row) + 0.003 * Math.floor(i / row));
}
