import { startsWithText } from '../../formats/latin1.js';
import { readExposure, type Exposure } from '../../instruments/exposure.js';
import { beginWork } from '../../kernels/index.js';
import type { RecipeInput } from '../recipe.js';
import { ASSEMBLE_FRAME } from './assemble-work.js';
import { withFits, type StepContext } from './inputs.js';
import { layoutFor, loadRawFrame, type RawFrame, type RawFrameOptions } from './raw-frame.js';

/** A raw frame whose header has been read, and whose pixels another thread may be assembling. */
export interface BegunRawFrame extends Exposure {
  input: RecipeInput;
  /** Assembles the pixels here, unless another thread has taken them. */
  help(): void;
  finish(): Promise<RawFrame>;
}

/** As `loadRawFrame`. A large frame ends up in shared memory, so that work on it needs no copy. */
export async function beginRawFrame(
  input: RecipeInput,
  context: StepContext,
  options: RawFrameOptions = {},
): Promise<BegunRawFrame> {
  const bytes = input.readShared?.();
  // Each thread would decompress a compressed file for itself.
  if (!bytes || !startsWithText(bytes, 'SIMPLE')) {
    const raw = await loadRawFrame(input, context, options);
    return { ...raw, help() {}, finish: async () => raw };
  }
  const exposure = await withFits({ name: input.name, read: async () => bytes }, context, (hdus) =>
    readExposure(hdus, { profile: context.profile, overrides: input.overrides }),
  );
  const { help, result } = beginWork(ASSEMBLE_FRAME, { bytes, layout: layoutFor(exposure, options) }, context.pool);
  return {
    ...exposure,
    input,
    help,
    async finish() {
      try {
        return { ...exposure, input, assembled: result() };
      } catch {
        // A refusal loses its code on the way from another thread, so this one meets the fault for itself.
        return loadRawFrame(input, context, options);
      }
    },
  };
}

/** Other threads start from the first frame, and this one from the last. */
export async function finishRawFrames(begun: readonly BegunRawFrame[]): Promise<RawFrame[]> {
  for (const frame of begun.toReversed()) frame.help();
  const frames: RawFrame[] = [];
  for (const frame of begun) frames.push(await frame.finish());
  return frames;
}
