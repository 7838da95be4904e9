import type { ImageHdu } from '../../formats/index.js';
import { readExposure, type Exposure } from '../../instruments/exposure.js';
import { assembleFrame, type AssembledFrame } from '../../spectro/detector/assemble.js';
import type { DetectorLayout } from '../../spectro/detector/layout.js';
import type { RecipeInput } from '../recipe.js';
import { withFits, type StepContext } from './inputs.js';
import { readBriefly } from './read-briefly.js';

export interface RawFrame extends Exposure {
  input: RecipeInput;
  assembled: AssembledFrame;
}

export interface RawFrameOptions {
  /** Leaves the pixels as the detector lies, whichever way the dispersion runs. */
  unturned?: boolean;
}

/** The layout by which to assemble a frame. */
export function layoutFor({ layout }: Exposure, { unturned }: RawFrameOptions): DetectorLayout {
  return unturned ? { ...layout, dispersionAxis: 'x' } : layout;
}

export function loadRawFrame(
  input: RecipeInput,
  context: StepContext,
  options: RawFrameOptions = {},
): Promise<RawFrame> {
  return withFits(input, context, (hdus) => {
    const exposure = readExposure(hdus, { profile: context.profile, overrides: input.overrides });
    return {
      ...exposure,
      input,
      assembled: assembleFrame((hdu) => readBriefly(hdus[hdu] as ImageHdu), layoutFor(exposure, options)),
    };
  });
}

/** One after another, so that only one file is held decompressed. */
export async function loadRawFrames(inputs: readonly RecipeInput[], context: StepContext): Promise<RawFrame[]> {
  const frames: RawFrame[] = [];
  for (const input of inputs) {
    context.progress((0.4 * frames.length) / inputs.length, `Reading ${input.name}`);
    frames.push(await loadRawFrame(input, context));
  }
  return frames;
}
