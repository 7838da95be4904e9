import { Type } from 'typebox';
import { median, sum } from '../../numeric/statistics.js';
import { alignBlazes } from '../../spectro/echelle/align-blazes.js';
import { type ExtractedOrder, extractEchelle } from '../../spectro/echelle/extract-echelle.js';
import { fitContinuum } from '../../spectro/echelle/fit-continuum.js';
import { mergeOrders } from '../../spectro/echelle/merge-orders.js';
import { medianSnr } from '../../spectro/extract/spectrum.js';
import { judge, type Reason, Refusal } from '../../spectro/verdict.js';
import { ECHELLE_FLAT, readEchelleFlat } from '../products/echelle-flat-file.js';
import { checkFits } from '../products/geometry-cards.js';
import { readSolution } from '../products/solution-file.js';
import { SPECTRUM_QUALITY, WAVELENGTH_PARAMETERS } from '../products/spectrum-file.js';
import { defineRecipe } from '../recipe.js';
import { biasWarnings, calibrateRaw, loadDetectorMasters } from '../steps/detector-calibration.js';
import { DETECTOR_INPUTS } from '../steps/detector-inputs.js';
import { inputsTagged, withFits } from '../steps/inputs.js';
import { loadRawFrame } from '../steps/raw-frame.js';
import { FLAT_INPUT } from './inputs.js';
import { mergedProducts, NORMALISED_SPECTRUM, orderProduct } from './spectrum-products.js';

/** A step between two orders from which the merged spectrum is doubted. */
const LARGEST_MISMATCH = 0.05;
/** The median S/N of a pixel that the best order must reach. */
const LEAST_SNR = 0.2;

const SKY_LEFT_IN: Reason = {
  code: 'sky-not-subtracted',
  message: 'The source leaves too little of the slit free to measure the sky, which stays in the spectrum.',
};

function mismatchWarnings(mismatches: readonly number[]): Reason[] {
  const poor = mismatches.filter((mismatch) => mismatch > LARGEST_MISMATCH);
  const message = `${poor.length} of ${mismatches.length} pairs of orders differ where they overlap, by up to ${Math.round(100 * Math.max(...poor))}%, so the merged continuum ripples there. The flat may not light the spectrograph as the source does.`;
  return poor.length > 0 ? [{ code: 'orders-disagree', message }] : [];
}

const numberOf = ({ solution }: ExtractedOrder): number => solution.slit.id;

/** An order that is crowded as well as faint in the flat has no blaze worth dividing by. */
const isMergeable = ({ warnings }: ExtractedOrder): boolean =>
  !['order-crowded', 'flat-faint'].every((doubt) => warnings.some(({ code }) => code === doubt));

/** Each warning of single orders once, with the orders that it concerns. */
function warningsByOrder(orders: readonly ExtractedOrder[]): Reason[] {
  return judge(orders.flatMap(({ warnings }) => warnings)).reasons.map(({ code, message }) => {
    const numbers = orders.filter(({ warnings }) => warnings.some((own) => own.code === code)).map(numberOf);
    return { code, message: `${numbers.length > 1 ? 'Orders' : 'Order'} ${numbers.join(', ')}: ${message}` };
  });
}

export const echelleExtract = defineRecipe({
  name: 'echelle_extract',
  version: 2,
  summary: 'Extract every order of an echelle exposure, and merge them',
  description:
    'Takes off the dark current and the light between the orders, rejects cosmic rays, and extracts each order with its errors, one row for each detector pixel. Where a slit shows sky beside the source, that is fitted along the tilted lines. The orders are then divided by their blaze and merged on even steps in velocity.',
  keywords: ['echelle', 'science', 'standard', 'optimal', 'orders', 'merge', 'blaze', 'continuum', 'fibre'],
  inputs: [
    { tag: 'SCIENCE', description: 'One exposure of a target.', role: 'raw', required: true, group: 'exposure' },
    {
      tag: 'STANDARD',
      description: 'One exposure of a standard star.',
      role: 'raw',
      required: true,
      group: 'exposure',
    },
    { tag: 'WAVE_SOLUTION', description: 'From the recipe echelle_wavecal.', role: 'calibration', required: true },
    FLAT_INPUT,
    ...DETECTOR_INPUTS,
  ],
  parameters: Type.Object({
    method: Type.Enum(['optimal', 'aperture'], {
      default: 'optimal',
      description: 'Weight the pixels by the source’s profile, or sum them evenly.',
    }),
    cosmics: Type.Boolean({ default: true, description: 'Reject cosmic rays.' }),
    sky: Type.Boolean({ default: true, description: 'Subtract the sky where a slit shows it beside the source.' }),
    align_blaze: Type.Boolean({
      default: true,
      description: 'Tilt the flat’s blazes, smoothly from order to order, so that the source’s overlaps agree.',
    }),
    normalise: Type.Boolean({ default: false, description: 'Also write the merged spectrum over its continuum.' }),
    continuum_spacing: Type.Number({
      default: 500,
      minimum: 20,
      maximum: 100_000,
      description: 'Rows between the knots of the continuum. A line about as broad is taken for continuum.',
    }),
    ...WAVELENGTH_PARAMETERS,
  }),
  products: [
    {
      tag: 'SPECTRUM',
      description: 'The merged spectrum (SLITID 0), then one for each order: WAVE, FLUX, ERR, mask, SKY, QUAL, BLAZE.',
    },
    { tag: NORMALISED_SPECTRUM, description: 'With normalise: the merged spectrum over its continuum.' },
  ],
  quality: {
    orders: 'Orders extracted.',
    cosmicPixels: 'Pixels rejected as cosmic rays or unsteady hot pixels.',
    blazeTilt: 'The largest tilt that align_blaze gave an order, as a share of its level.',
    overlapMedian: 'Median difference of two orders where they overlap, as a share of their level.',
    overlapWorst: 'The largest such difference.',
    snr: SPECTRUM_QUALITY.snr,
    maskedShare: SPECTRUM_QUALITY.maskedShare,
  },
  example: 'slitworks run echelle_extract science.sof --out spectra --normalise=true',

  async run(context) {
    const { parameters } = context;
    const raw = await loadRawFrame(inputsTagged(context, 'SCIENCE', 'STANDARD')[0], context);
    const masters = await loadDetectorMasters(context);
    const flat = await withFits(inputsTagged(context, ECHELLE_FLAT)[0], context, readEchelleFlat);
    const wavelengths = await withFits(inputsTagged(context, 'WAVE_SOLUTION')[0], context, readSolution);
    for (const { header } of [flat, wavelengths]) checkFits(header, raw);
    const frame = calibrateRaw(raw, masters);
    const solutions = wavelengths.solutions.toSorted((a, b) => a.slit.id - b.slit.id);
    const {
      orders: extracted,
      refused,
      skySubtracted,
    } = extractEchelle(frame, flat, solutions, {
      ...parameters,
      progress: (fraction) => context.progress(0.1 + 0.8 * fraction, `Extracting ${raw.input.name}`),
    });
    if (extracted.length === 0) throw new Refusal(refused[0].code, `${raw.input.name}: ${refused[0].message}`);
    if (!extracted.some(({ spectrum }) => medianSnr(spectrum) > LEAST_SNR))
      throw new Refusal('no-object', `${raw.input.name} shows no continuum in any order. Check the pointing.`);

    const warnings = [
      ...context.warnings,
      ...raw.facts.warnings,
      ...biasWarnings(raw, frame, masters),
      ...(flat.feed === 'slit' && parameters.sky && !skySubtracted ? [SKY_LEFT_IN] : []),
      // Orders that were left out cast no doubt on the others.
      ...wavelengths.warnings.filter(({ code }) => code !== 'orders-not-solved'),
    ];
    const { orders, tilt } = parameters.align_blaze ? alignBlazes(extracted, numberOf) : { orders: extracted, tilt: 0 };
    const joined = orders.some(isMergeable) ? orders.filter(isMergeable) : orders;
    const merged = mergeOrders(joined);
    const mismatches = merged.overlaps.map(({ ratio }) => Math.abs(ratio - 1));
    const exposure = { context, raw, convention: parameters, warnings, skySubtracted };
    const products = [
      ...mergedProducts(exposure, joined, {
        ...merged,
        warnings: [...mismatchWarnings(mismatches), ...warningsByOrder(orders)],
        continuum: parameters.normalise ? fitContinuum(merged.spectrum, parameters.continuum_spacing) : undefined,
      }),
      ...orders.map((order) => orderProduct(exposure, order)),
    ];
    for (const product of products) await context.write(product);

    const quality = {
      orders: orders.length,
      blazeTilt: tilt,
      cosmicPixels: sum(orders.map(({ cosmicPixels }) => cosmicPixels)),
      ...(mismatches.length > 0 && { overlapMedian: median(mismatches), overlapWorst: Math.max(...mismatches) }),
    };
    const parts = refused.map((part) => ({ ...part, frame: raw.input.name }));
    return { ...judge(products[0].reasons), quality, refused: parts };
  },
});
