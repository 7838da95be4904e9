import { Type } from 'typebox';
import { mean } from '../numeric/statistics.js';
import { normaliseFlat } from '../spectro/flat/normalise-flat.js';
import { findSlitsOnFlat } from '../spectro/slits/find-slits.js';
import { judge } from '../spectro/verdict.js';
import { masterHdus } from './products/master-file.js';
import { fitsProduct } from './products/product-file.js';
import { slitTable } from './products/slit-table.js';
import { defineRecipe } from './recipe.js';
import { DETECTOR_INPUTS } from './steps/detector-inputs.js';
import { stackFlats } from './steps/stack-flats.js';
import { stackParameters } from './steps/stack-parameters.js';

export const flat = defineRecipe({
  name: 'flat',
  version: 2,
  summary: 'Trace the slits and measure the response of each pixel',
  description:
    'Stacks the flats at a common level, leaving out unlit and saturated ones, traces the slit edges, and divides out the spectrum of the lamp. Where the lamp is faint the response tends to 1, so that the flat adds no noise.',
  keywords: ['calibration', 'flat field', 'slit edges', 'illumination', 'normalise'],
  inputs: [
    {
      tag: 'FLAT',
      description: 'Spectra of a continuum lamp or the dome.',
      role: 'raw',
      required: true,
      multiple: true,
    },
    ...DETECTOR_INPUTS,
  ],
  parameters: Type.Object({
    ...stackParameters(8),
    illumination: Type.Boolean({ default: true, description: 'Also correct the transmission along the slit.' }),
    fringes: Type.Boolean({
      default: true,
      description: 'Where the flat is fringed, count every ripple shorter than about 200 pixels as detector response.',
    }),
    knot_spacing: Type.Optional(
      Type.Number({
        minimum: 2,
        maximum: 10000,
        description:
          'Pixels between the knots of the lamp’s spectrum; finer structure counts as detector response. Unset: 8 to 16, by the size of the detector.',
      }),
    ),
  }),
  products: [
    { tag: 'MASTER_FLAT', description: 'The response to divide by, with its variance, its mask and the slit edges.' },
  ],
  quality: {
    frames: 'Frames combined.',
    level: 'Level of the bright parts in adu.',
    slits: 'Slits found.',
    responseRms: 'Pixel-to-pixel spread of the response.',
  },
  example: 'slitworks run flat flat.sof --out masters',

  async run(context) {
    const { parameters, pool } = context;
    const combined = await stackFlats(context);
    context.progress(0.6, 'Normalising the flat');
    const slits = findSlitsOnFlat(combined.frame);
    const normalised = normaliseFlat(
      combined.frame,
      slits.map((slit) => ({ slit })),
      {
        knotSpacing: parameters.knot_spacing,
        illumination: parameters.illumination,
        fringes: parameters.fringes,
        pool,
      },
    );

    const responseRms = mean(normalised.slits.map((slit) => slit.responseRms));
    const quality = { frames: combined.used.length, level: combined.level, slits: slits.length, responseRms };
    const judgement = judge(combined.warnings);
    const hdus = [...masterHdus(normalised.flat, combined.header), { name: 'SLITS', table: slitTable(slits) }];
    await context.write(
      fitsProduct(context, { name: 'master_flat.fits', tag: 'MASTER_FLAT', ...judgement, quality }, hdus),
    );
    return { ...judgement, quality, refused: [] };
  },
});
