import { Type } from 'typebox';
import { median } from '../numeric/statistics.js';
import { masterDark } from '../spectro/detector/master-dark.js';
import { judge, Refusal } from '../spectro/verdict.js';
import { commonGeometry } from './products/geometry-cards.js';
import { masterHdus } from './products/master-file.js';
import { fitsProduct } from './products/product-file.js';
import { defineRecipe } from './recipe.js';
import { biasWarnings, calibrateRaw, loadDetectorMasters } from './steps/detector-calibration.js';
import { inputsTagged } from './steps/inputs.js';
import { loadRawFrames } from './steps/raw-frame.js';
import { stackOptions, stackParameters } from './steps/stack-parameters.js';

export const dark = defineRecipe({
  name: 'dark',
  version: 1,
  summary: 'Measure the dark current of each pixel',
  description:
    'Scales the darks to one exposure time and stacks them. Darks shorter than 40% of the longest are left out. With a single dark, pixels that stand out are masked, since a hot pixel cannot be told from a cosmic ray.',
  keywords: ['calibration', 'hot pixels', 'dark current', 'stack'],
  inputs: [
    { tag: 'DARK', description: 'Exposures with the shutter closed.', role: 'raw', required: true, multiple: true },
    { tag: 'MASTER_BIAS', description: 'From the recipe bias.', role: 'calibration', required: false },
  ],
  parameters: Type.Object(stackParameters(5)),
  products: [{ tag: 'MASTER_DARK', description: 'Adu per second, with its variance and mask.' }],
  quality: {
    frames: 'Frames given.',
    darkCurrent: 'Median dark current in electrons per hour.',
    hotPixels: 'Pixels that stand 6 sigma above their surroundings.',
  },
  example: 'slitworks run dark dark.sof --out masters',

  async run(context) {
    const masters = await loadDetectorMasters(context);
    const raws = await loadRawFrames(inputsTagged(context, 'DARK'), context);
    const header = commonGeometry(raws, { optical: false }).set('BUNIT', 'adu/s');
    const darks = raws.map((raw) => ({ frame: calibrateRaw(raw, masters), seconds: raw.facts.exposureTime ?? 0 }));
    if (darks[0].frame.biasGuessed) {
      throw new Refusal(
        'dark-without-bias',
        'With neither overscan nor biases, the dark current cannot be told from the bias level. Add bias frames.',
      );
    }
    const { amplifiers, gain } = raws[0].assembled;
    const master = masterDark(
      darks,
      amplifiers.map(({ region }) => region),
      { ...stackOptions(context.parameters), pool: context.pool },
    );

    const quality = {
      frames: raws.length,
      darkCurrent: median(master.data) * gain * 3600,
      hotPixels: master.hotPixels,
    };
    const judgement = judge([...context.warnings, ...biasWarnings(raws[0], darks[0].frame, masters)]);
    await context.write(
      fitsProduct(
        context,
        { name: 'master_dark.fits', tag: 'MASTER_DARK', ...judgement, quality },
        masterHdus(master, header),
      ),
    );
    return { ...judgement, quality, refused: [] };
  },
});
