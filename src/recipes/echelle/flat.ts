import { Type } from 'typebox';
import { measureEchelleFlat } from '../../spectro/echelle/echelle-flat.js';
import { orderSlit, traceOrders } from '../../spectro/echelle/trace/index.js';
import { judge, Refusal } from '../../spectro/verdict.js';
import { ECHELLE_FLAT, echelleFlatHdus } from '../products/echelle-flat-file.js';
import { fitsProduct } from '../products/product-file.js';
import { defineRecipe } from '../recipe.js';
import { DETECTOR_INPUTS } from '../steps/detector-inputs.js';
import { stackFlats } from '../steps/stack-flats.js';
import { stackParameters } from '../steps/stack-parameters.js';

const FEWEST_ORDERS = 3;

export const echelleFlat = defineRecipe({
  name: 'echelle_flat',
  version: 1,
  summary: 'Trace an echelle’s orders, and measure their blaze and the response of each pixel',
  description:
    'Stacks the flats, traces the orders, takes off the light between them, and splits each order into a smooth blaze, a profile across it and the response of its pixels. Where the lamp is faint the response tends to 1, so that the flat adds no noise.',
  keywords: ['echelle', 'calibration', 'flat field', 'blaze', 'orders', 'scattered light'],
  inputs: [
    { tag: 'FLAT', description: 'Spectra of a continuum lamp.', role: 'raw', required: true, multiple: true },
    ...DETECTOR_INPUTS,
  ],
  parameters: Type.Object({
    ...stackParameters(8),
    knot_spacing: Type.Optional(
      Type.Number({
        minimum: 4,
        maximum: 10000,
        description:
          'Pixels between the knots of the blaze; finer structure counts as detector response. Unset: a fortieth of the detector, and at least 24.',
      }),
    ),
  }),
  products: [
    {
      tag: ECHELLE_FLAT,
      description: 'The response to divide by, with its variance and mask; each order’s edges, blaze and profile.',
    },
  ],
  quality: {
    frames: 'Frames combined.',
    level: 'Level of the bright parts in adu.',
    orders: 'Orders found.',
    feed: 'fibre, or slit if it is long enough to show the sky.',
    responseRms: 'Pixel-to-pixel spread of the response.',
    scatteredShare: 'Scattered light under the orders, over their own.',
  },
  example: 'slitworks run echelle_flat flat.sof --out masters',

  async run(context) {
    const { parameters } = context;
    const { frame, used, level, header, warnings } = await stackFlats(context);
    context.progress(0.5, 'Tracing the orders');
    const slits = traceOrders(frame).map(orderSlit);
    if (new Set(slits.map(({ id }) => id)).size < slits.length) {
      const message = `${used[0]} shows more than one trace in an order, as from two fibres or a slicer. Only one can be reduced: supply flats of the object’s fibre alone.`;
      throw new Refusal('several-traces', message);
    }
    if (slits.length < FEWEST_ORDERS) {
      const message = `${used[0]} shows ${slits.length} orders, and an echelle has at least ${FEWEST_ORDERS}. Check the dispersion axis, and that it is an echelle’s flat.`;
      throw new Refusal('too-few-orders', message);
    }
    context.progress(0.7, 'Measuring the blaze');
    const flat = measureEchelleFlat(frame, slits, { knotSpacing: parameters.knot_spacing });

    const { feed, responseRms, scatteredShare } = flat;
    const quality = { frames: used.length, level, orders: slits.length, feed, responseRms, scatteredShare };
    const judgement = judge(warnings);
    const facts = { name: 'echelle_flat.fits', tag: ECHELLE_FLAT, ...judgement, quality };
    await context.write(fitsProduct(context, facts, echelleFlatHdus(flat, header)));
    return { ...judgement, quality, refused: [] };
  },
});
