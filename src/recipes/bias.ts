import { Type } from 'typebox';
import { clippedMean, mean } from '../numeric/statistics.js';
import { calibrateFrame } from '../spectro/detector/calibrate.js';
import { denoiseMaster } from '../spectro/detector/denoise.js';
import { biasNoise, sampleRegion } from '../spectro/detector/noise.js';
import { combineFrames } from '../spectro/detector/stack.js';
import { judge } from '../spectro/verdict.js';
import { commonGeometry } from './products/geometry-cards.js';
import { masterHdus } from './products/master-file.js';
import { fitsProduct } from './products/product-file.js';
import { defineRecipe } from './recipe.js';
import { loadRawFrames } from './steps/raw-frame.js';
import { stackOptions, stackParameters } from './steps/stack-parameters.js';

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
    const raws = await loadRawFrames(context.inputs, context);
    const header = commonGeometry(raws, { optical: false }).set('BUNIT', 'adu');
    const [last, previous] = raws.map(({ assembled }) => assembled).reverse();
    const regions = last.amplifiers.map(({ region }) => region);
    const readNoise = regions.map((region) => biasNoise(last, previous, region));
    readNoise.forEach((noise, k) => header.set(`RDNOIS${k + 1}`, noise, '[adu] measured read noise'));

    const frames = raws.map(({ assembled }) => calibrateFrame(assembled, { readNoise, biasRemoved: true }));
    // A bias level is no light, and has no photon noise.
    const stack = combineFrames(
      frames.map((frame) => ({ ...frame, gain: 1e30 })),
      { ...stackOptions(context.parameters), pool: context.pool },
    );
    const master = { ...stack, variance: stack.floor };
    if (context.parameters.denoise) denoiseMaster(master, regions);

    const levels = regions.map(
      (region, k) =>
        clippedMean(sampleRegion(master.width, region, (i) => master.data[i])) +
        (last.amplifiers[k].overscanLevel ?? 0),
    );
    const quality = { frames: raws.length, level: mean(levels), readNoise: mean(readNoise) * last.gain };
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
