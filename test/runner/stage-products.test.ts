import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { writeFits } from '../../src/formats/index.js';
import { stageProducts } from '../../src/runner/stage-products.js';
import { scratchFolder } from '../support/outside.js';

const out = scratchFolder();

it('writes large products through two buffers, and leaves nothing of one in the next', async () => {
  const stage = stageProducts(out, []);
  const images = [1103, 1102, 1101, 1100].map((side) => [
    { image: { width: side, height: side, data: new Float32Array(side * side).fill(side / 7) } },
  ]);
  const buffers = new Set<ArrayBufferLike>();
  for (const [k, hdus] of images.entries()) {
    const bytes = writeFits(hdus, stage);
    buffers.add(bytes.buffer);
    await stage.write({ name: `${k}.fits`, tag: 'T', mediaType: '', quality: {}, verdict: 'good', reasons: [], bytes });
  }
  await stage.commit();
  expect(buffers.size).toBe(2);
  images.forEach((hdus, k) => expect(readFileSync(join(out, `${k}.fits`)).equals(writeFits(hdus))).toBe(true));
});
