import { expect, it } from 'vitest';
import type { RecipeInput } from '../../src/recipes/recipe.js';
import { beginRawFrame } from '../../src/recipes/steps/begin-raw-frame.js';
import type { StepContext } from '../../src/recipes/steps/inputs.js';
import { loadRawFrame } from '../../src/recipes/steps/raw-frame.js';
import { simulateMaskNight } from '../../src/simulator/index.js';

const context = {} as StepContext;
const [{ bytes }] = simulateMaskNight({
  instrument: 'vimos',
  slits: 1,
  exposures: [],
  detector: { length: 128 },
  calibrations: { biases: 1, flats: 0 },
}).frames;

function offered(file: Uint8Array): RecipeInput {
  const shared = new Uint8Array(new SharedArrayBuffer(file.length));
  shared.set(file);
  return { tag: 'BIAS', name: 'bias.fits', sha256: '', read: async () => file, readShared: () => shared };
}

it.each([false, true])('assembles in shared memory what a plain load gives, unturned: %s', async (unturned) => {
  const plain = (await loadRawFrame(offered(bytes), context, { unturned })).assembled;
  const { assembled } = await (await beginRawFrame(offered(bytes), context, { unturned })).finish();
  expect(assembled.data.buffer).toBeInstanceOf(SharedArrayBuffer);
  expect(assembled.width === 128).toBe(!unturned);
  expect({ ...assembled, data: assembled.data.slice(), mask: assembled.mask.slice() }).toEqual(plain);
});

it('refuses a damaged file by name', async () => {
  const loading = beginRawFrame(offered(bytes.subarray(0, bytes.length - 5000)), context).then(({ finish }) =>
    finish(),
  );
  await expect(loading).rejects.toMatchObject({
    code: expect.stringMatching(/^fits-/) as string,
    message: expect.stringContaining('bias.fits') as string,
  });
});
