import { Type } from 'typebox';
import { Header } from '../formats/index.js';
import { median } from '../numeric/statistics.js';
import type { TracedOrder } from '../spectro/echelle/trace/order.js';
import { traceFrame } from '../spectro/echelle/trace/trace-frame.js';
import { judge, Refusal, type Reason } from '../spectro/verdict.js';
import { fitsProduct } from './products/product-file.js';
import { defineRecipe, type RefusedPart } from './recipe.js';
import { inputsTagged } from './steps/inputs.js';
import { loadDetectors } from './trace/load-detectors.js';
import { DETECTOR_INPUTS } from './steps/detector-inputs.js';
import { tableHdu, type Traced } from './trace/table-hdu.js';

const FRAMES = {
  FLAT: 'Flats, which give the best traces.',
  ARC: 'Arcs.',
  SCIENCE: 'Exposures of a star.',
  STAR: 'The same as SCIENCE.',
  STANDARD: 'Exposures of a standard star.',
  ORDER_FLAT: 'Flats through a pinhole.',
  MASTER_FLAT: 'A combined flat.',
  UTIL_CALIB: 'A calibrated CRIRES+ frame.',
  RAW: 'Any frame that shows the orders.',
  IMAGE: 'The same as RAW.',
};

function missingOrders(orders: readonly TracedOrder[]): number {
  const indices = new Set(orders.map(({ index }) => index));
  return Math.max(...indices) - Math.min(...indices) + 1 - indices.size;
}

function doubtsAbout({ orders, settings }: Traced): Reason[] {
  const doubts: Reason[] = [];
  const scatter = median(orders.map((order) => order.scatter ?? NaN));
  const height = median(orders.map(({ upper, lower }) => upper.coefficients[0] - lower.coefficients[0]));
  if (scatter > Math.max(0.5, 0.05 * height)) {
    doubts.push({
      code: 'loose-traces',
      message: `The measured centres lie ${scatter.toFixed(1)} pixels from their curves of degree ${settings.degree}. Use a brighter frame, or leave the degree open.`,
    });
  }
  if (orders.length < 3) {
    doubts.push({
      code: 'few-orders',
      message:
        'Fewer than three traces were found, so a missing order could not be counted. Check that this is a well exposed echelle frame.',
    });
  }
  return doubts;
}

export const trace = defineRecipe({
  name: 'trace',
  version: 1,
  summary: 'Trace the orders of an echelle frame',
  description:
    "Finds the orders on a flat, a star or an arc, raw or processed, and fits each one's centre and edges. Several frames are averaged. The table has the columns of CRIRES+ and is in the input image's own pixels, counted from 1. A missing order leaves a gap in the numbers. Every parameter left out comes from the frame.",
  keywords: ['echelle', 'orders', 'order definition', 'cr2res_util_trace', 'CRIRES'],
  inputs: [
    ...Object.entries(FRAMES).map(([tag, description]) => ({
      tag,
      description,
      role: 'raw' as const,
      required: true,
      group: 'frames',
      multiple: true,
    })),
    ...DETECTOR_INPUTS,
  ],
  parameters: Type.Object({
    smooth_x: Type.Optional(
      Type.Integer({
        minimum: 0,
        maximum: 10000,
        description: 'Pixels along the orders that are averaged for the detection.',
      }),
    ),
    smooth_y: Type.Optional(
      Type.Integer({
        minimum: 1,
        maximum: 10000,
        description: 'Pixels across the orders within which one must rise and fall again.',
      }),
    ),
    threshold: Type.Optional(
      Type.Number({
        minimum: 0,
        description: "The least rise of an order above the gaps beside it, in the image's unit.",
      }),
    ),
    opening: Type.Boolean({
      default: true,
      description: 'Remove features under three pixels long, such as cosmic rays, before the detection.',
    }),
    degree: Type.Optional(
      Type.Integer({
        minimum: 0,
        maximum: 10,
        description: 'Of the polynomials. Unset: the lowest that follows the orders.',
      }),
    ),
    min_cluster: Type.Optional(
      Type.Integer({ minimum: 0, description: 'The fewest pixels over which an order must show.' }),
    ),
    dispersion_axis: Type.Enum(['auto', 'x', 'y'], {
      default: 'auto',
      description: 'The axis along which the orders run.',
    }),
  }),
  products: [{ tag: 'TRACE_WAVE', description: 'A table for each detector, with a row for each trace.' }],
  quality: {
    traces: 'Traces found on all detectors.',
    missingOrders: 'Orders absent between the first and the last.',
    scatter: 'Median distance in pixels of a measured centre from its curve.',
  },
  example: 'slitworks run trace flat.sof --out traces',

  async run(context) {
    const { smooth_x, smooth_y, threshold, opening, degree, min_cluster, dispersion_axis } = context.parameters;
    const axis = dispersion_axis === 'auto' ? undefined : dispersion_axis;
    const options = { smoothX: smooth_x, smoothY: smooth_y, threshold, opening, degree, minCluster: min_cluster, axis };
    const inputs = inputsTagged(context, ...Object.keys(FRAMES));
    const detectors = await loadDetectors(inputs, context);
    const refused: RefusedPart[] = [];
    const results = detectors.map(({ image, name, hdu }, k) => {
      context.progress(0.3 + (0.6 * k) / detectors.length, 'Tracing the orders');
      try {
        return traceFrame(image, options);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        const where = detectors.length > 1 ? `${inputs[0].name}[${name ?? hdu}]` : inputs[0].name;
        refused.push({ code: error.code, message: `${where}: ${error.message}`, frame: inputs[0].name });
        return undefined;
      }
    });
    const traced = results.filter((result) => result !== undefined);
    if (traced.length === 0) throw new Refusal(refused[0].code, refused[0].message);

    const all = traced.flatMap(({ orders }) => orders);
    const quality = {
      traces: all.length,
      missingOrders: traced.reduce((count, { orders }) => count + missingOrders(orders), 0),
      scatter: median(all.map(({ scatter }) => scatter ?? NaN)),
    };
    const gaps = refused.map(({ code, message }) => ({ code, message }));
    const judgement = judge([...context.warnings, ...gaps, ...traced.flatMap(doubtsAbout)]);
    const header = new Header().set('INSTRUME', detectors[0].primary.string('INSTRUME'));
    await context.write(
      fitsProduct(context, { name: 'trace_wave.fits', tag: 'TRACE_WAVE', ...judgement, quality }, [
        { header },
        ...detectors.map((detector, k) => tableHdu(detector, results[k])),
      ]),
    );
    return { ...judgement, quality, refused };
  },
});
