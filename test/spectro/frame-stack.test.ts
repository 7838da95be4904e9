import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { scratchFile } from '../../src/runner/scratch-file.js';
import { Flag } from '../../src/spectro/detector/mask.js';
import type { ShelfOptions } from '../../src/spectro/detector/pixel-shelf.js';
import { FrameStack } from '../../src/spectro/detector/stack.js';
import { noisyPixels, seeded } from '../kernels/samples.js';
import { scratchFolder } from '../support/outside.js';

const [width, height, depth] = [61, 37, 9];
const pixels = width * height;
const folder = scratchFolder();

function stackWith(options: ShelfOptions) {
  const random = seeded(5);
  const [first, ...others] = Array.from({ length: depth }, (_, k) => {
    const mask = new Uint16Array(pixels);
    mask[100 + k] = Flag.badPixel;
    mask[pixels - 1] = k === depth - 1 ? Flag.nonlinear : Flag.saturated;
    return { width, height, mask, data: noisyPixels(pixels, random) };
  });
  const stack = new FrameStack(first, options);
  for (const frame of others) stack.add(frame);
  return stack.combine({ floor: new Float32Array(pixels).fill(9), gain: 2 });
}

describe('FrameStack', () => {
  it.each([1, 4])('gives the same frame with room for only %i in memory, and leaves no file', (held) => {
    const scratch = scratchFile(folder);
    onTestFinished(scratch.close);
    const append = vi.spyOn(scratch, 'append');
    const stacked = stackWith({ scratch, heldBytes: 4 * pixels * held });
    expect(append).toHaveBeenCalledTimes(depth - held);
    expect(stacked).toEqual(stackWith({}));
    expect(stacked.mask[pixels - 1]).toBe(Flag.saturated | Flag.nonlinear);
    expect(readdirSync(folder)).toEqual([]);
  });

  it('names the folder in which it cannot keep frames', () => {
    const scratch = scratchFile(join(folder, 'absent'));
    expect(() => stackWith({ scratch, heldBytes: 1 })).toThrow(/cannot be kept in .*absent/);
  });
});
