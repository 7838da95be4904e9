import { Type } from 'typebox';
import { addScaled } from '../kernels/index.js';
import { clippedMean, mean } from '../numeric/statistics.js';
import { denoiseMaster } from '../spectro/detector/denoise.js';
import { samplePixels } from '../spectro/detector/noise.js';
import { fillRegion } from '../spectro/detector/orientation.js';
import { FrameStack } from '../spectro/detector/stack.js';
import { judge } from '../spectro/verdict.js';
import { checkFits, geometryCards } from './products/geometry-cards.js';
import { masterHdus } from './products/master-file.js';
import { fitsProduct } from './products/product-file.js';
import { defineRecipe } from './recipe.js';
import type { StepContext } from './steps/inputs.js';
import type { RawFrame } from './steps/raw-frame.js';
import { readBiases } from './steps/read-biases.js';
import { stackOptions, stackParameters } from './steps/stack-parameters.js';

async function gatherBiases(context: StepContext) {
  let frames: FrameStack | undefined;
  const geometryOf = (raw: RawFrame) => geometryCards(raw, { optical: false });
  const { first, last, readNoise } = await readBiases(context.inputs, context, {
    check: (raw, first) => checkFits(geometryOf(first), raw, first.input.name),
    take({ assembled }) {
      frames?.add(assembled);
      frames ??= new FrameStack(assembled, { scratch: context.scratch });
    },
  });
  return {
    frames: frames as FrameStack,
    header: geometryOf(first).set('BUNIT', 'adu'),
    last: last.assembled,
    readNoise,
  };
}

export const bias = defineRecipe({
  name: 'bias',
  version: 1,
  summary: 'Combine bias frames and measure the read noise',
  description:
    'Removes the overscan level of each amplifier, stacks the frames and measures the read noise from the difference of two. Recipes that are given the master use that noise instead of the header’s.',
  keywords: ['calibration', 'zero', 'read noise', 'overscan', 'stack'],
  inputs: [{ tag: 'BIAS', description: 'Exposures of zero seconds.', role: 'raw', required: true, multiple: true }],
  parameters: Type.Object({
    ...stackParameters(5),
    denoise: Type.Boolean({
      default: true,
      description: 'Keep only the pattern that stands above the stack’s own noise, so that the master adds none.',
    }),
  }),
  products: [{ tag: 'MASTER_BIAS', description: 'The bias pattern in adu, with its variance and mask.' }],
  quality: {
    frames: 'Frames combined.',
    level: 'Mean bias level in adu, overscan included.',
    readNoise: 'Read noise in electrons, as a mean over the amplifiers.',
  },
  example: 'slitworks run bias bias.sof --out masters',

  async run(context) {
    const { frames, header, last, readNoise } = await gatherBiases(context);
    const regions = last.amplifiers.map(({ region }) => region);
    readNoise.forEach((noise, k) => header.set(`RDNOIS${k + 1}`, noise, '[adu] measured read noise'));

    const floor = new Float32Array(last.data.length);
    const variances = Float32Array.from(readNoise, (noise) => noise ** 2);
    const meanVariances = new Float32Array(regions.length);
    for (let k = 0; k < context.inputs.length; k++) addScaled(meanVariances, variances, 1 / context.inputs.length);
    regions.forEach((region, k) => fillRegion(floor, last.width, region, meanVariances[k]));
    // A bias level is no light, and has no photon noise.
    const stack = frames.combine({ floor, gain: 1e30 }, { ...stackOptions(context.parameters), pool: context.pool });
    const master = { ...stack, variance: stack.floor };
    if (context.parameters.denoise) denoiseMaster(master, regions);

    const levels = regions.map(
      (region, k) =>
        clippedMean(samplePixels(master.data, master.width, region)) + (last.amplifiers[k].overscanLevel ?? 0),
    );
    const quality = { frames: context.inputs.length, level: mean(levels), readNoise: mean(readNoise) * last.gain };
    const judgement = judge(context.warnings);
    await context.write(
      fitsProduct(
        context,
        { name: 'master_bias.fits', tag: 'MASTER_BIAS', ...judgement, quality },
        masterHdus(master, header),
      ),
    );
    return { ...judgement, quality, refused: [] };
  },
});
