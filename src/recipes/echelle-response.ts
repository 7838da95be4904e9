import { Type } from 'typebox';
import { Header, type HduToWrite } from '../formats/index.js';
import { mirrorDiameterOf } from '../instruments/telescopes.js';
import { median } from '../numeric/statistics.js';
import { isBad } from '../spectro/detector/mask.js';
import { calculateResponse } from '../spectro/echelle/response/index.js';
import { ORDER_KNOTS } from '../spectro/echelle/response/measure-efficiency.js';
import { rateFactors, type FluxExposure } from '../spectro/flux/exposure.js';
import { parseRegions } from '../spectro/flux/regions.js';
import { pixelWidths, type StandardFlux } from '../spectro/flux/tables.js';
import { judge, Refusal, type Reason } from '../spectro/verdict.js';
import { chooseStar } from './echelle-response/choose-star.js';
import { fitStandard, type FittedStandard } from './echelle-response/fit-standard.js';
import { loadStandard, orderOf, type ObservedStandard } from './echelle-response/load-standard.js';
import { imageLike } from './echelle-response/spectrum-image.js';
import { blazeHdus, curveHdus, efficiencyHdus } from './echelle-response/tables.js';
import { chooseExtinction } from './flux/choose-tables.js';
import { USUAL_AIRMASS } from './flux/measure-star.js';
import { exposureOf } from './flux/observed-spectrum.js';
import { fitsProduct } from './products/product-file.js';
import { responseHdus } from './products/response-file.js';
import { defineRecipe, type QualityFigures } from './recipe.js';
import { response } from './response.js';

const { extinction, mirror_diameter, response_ignore } = response.parameters.properties;
const sharedInputs = response.inputs.filter(({ tag }) => tag !== 'SPECTRUM');

/** Each pixel over the star's flux: as a rate above the atmosphere if there is an `exposure`, and else as it is. */
function curveOf(
  { spectra, image }: ObservedStandard,
  table: StandardFlux,
  header: Header,
  { exposure, inverse }: { exposure?: FluxExposure; inverse: boolean },
): HduToWrite[] {
  const orders = spectra.map((observed) => {
    const { wave, flux, quality } = observed.spectrum;
    const factors = exposure && rateFactors(wave, pixelWidths(wave), exposure);
    const values = flux.map((value, i) => (isBad(quality[i]) ? NaN : value * (factors?.[i] ?? 1)));
    return { order: orderOf(observed), wave, flux: values };
  });
  const curves = calculateResponse(orders, table, { inverse });
  if (curves.every((curve) => curve.every((value) => value === 0)))
    throw new Refusal('too-few-flux-points', 'The spectrum has no light within the wavelengths of the star’s table.');
  const units = exposure
    ? ['electron cm2 erg-1', 'erg cm-2 electron-1']
    : ['adu cm2 s Angstrom erg-1', 'erg cm-2 s-1 Angstrom-1 adu-1'];
  const unit = units[Number(inverse)];
  header.set('INVERSE', inverse, 'catalogue over spectrum');
  if (image) return [imageLike(image, curves, header.set('BUNIT', unit))];
  return curveHdus(
    header,
    unit,
    orders.map((order, k) => ({ ...order, value: curves[k] })),
  );
}

/** `area` is the mirror's in cm2, or NaN. */
function judgeEfficiency({ orders }: FittedStandard, area: number): { quality: QualityFigures; warnings: Reason[] } {
  if (orders.length === 0) return { quality: {}, warnings: [] };
  const best = orders.map(({ blaze }) => blaze).reduce((a, b) => (b.efficiency > a.efficiency ? b : a));
  const peakEfficiency = best.efficiency / area;
  const quality = {
    orders: orders.length,
    responseScatter: median(orders.map(({ scatter }) => scatter)),
    peakWavelength: best.wave,
    peakArea: best.efficiency,
    ...(area > 0 && { peakEfficiency }),
  };
  const message = `The efficiency reaches ${peakEfficiency.toPrecision(3)}, which is more than all the light. Check the star, the gain, the mirror and the spectrum’s unit.`;
  return { quality, warnings: peakEfficiency > 1 ? [{ code: 'efficiency-impossible', message }] : [] };
}

export const echelleResponse = defineRecipe({
  name: 'echelle_response',
  version: 3,
  summary: 'Measure an echelle’s response and quantum detection efficiency from a standard star',
  description:
    'Finds the star in a catalogue by its position, and divides its merged or unmerged spectrum by the catalogue’s flux, or the reverse. From unmerged orders it also measures the efficiency at each wavelength and at each blaze maximum.',
  keywords: ['echelle', 'standard', 'flux', 'efficiency', 'throughput', 'blaze', 'dqe', 'uves', 'uves_cal_response'],
  inputs: [
    {
      tag: 'SPECTRUM',
      description: 'The .spec.fits of one exposure of a standard star: its orders, the merged spectrum, or both.',
      role: 'calibration',
      required: true,
      group: 'spectrum',
      multiple: true,
    },
    {
      tag: 'SPECTRUM_IMAGE',
      description: 'The star as an image: merged, with CRVAL1 and CDELT1, or a row for each order, with WSTARTn.',
      role: 'calibration',
      required: true,
      group: 'spectrum',
    },
    {
      tag: 'FLUX_STD_TABLE',
      description: 'A catalogue of stars in UVES’s layout, in place of the built-in one.',
      role: 'calibration',
      required: false,
    },
    ...sharedInputs,
  ],
  parameters: Type.Object({
    paccuracy: Type.Number({
      default: 60,
      exclusiveMinimum: 0,
      maximum: 648_000,
      description: 'Pointing accuracy in arcseconds. Exactly one catalogue star must lie within it.',
    }),
    star: Type.Optional(
      Type.String({ maxLength: 60, description: 'A catalogue star’s name. Unset: by the position.' }),
    ),
    inverse: Type.Boolean({ default: false, description: 'RESPONSE_CURVE holds catalogue over spectrum.' }),
    plain_ratio: Type.Boolean({
      default: false,
      description:
        'RESPONSE_CURVE divides the values as they are, with no allowance for time, gain, bin or extinction.',
    }),
    order_knots: Type.Integer({
      default: ORDER_KNOTS,
      minimum: 2,
      maximum: 25,
      description: 'Knots of each order’s spline.',
    }),
    response_ignore,
    extinction,
    mirror_diameter,
  }),
  products: [
    { tag: 'RESPONSE_CURVE', description: 'Spectrum over catalogue flux in each pixel, or the inverse.' },
    { tag: 'RESPONSE', description: 'The fitted response of each order and of the merged spectrum, for fluxcal.' },
    { tag: 'EFFICIENCY_TABLE', description: 'The quantum detection efficiency in each pixel of each order.' },
    { tag: 'BLAZE_EFFICIENCY', description: 'Each order’s efficiency at its blaze maximum.' },
  ],
  quality: {
    standard: 'The catalogue star.',
    orders: 'Orders with an efficiency.',
    responseScatter: 'Rms of an order’s bins about its fit, as a share: the median of the orders.',
    peakEfficiency: 'The most electrons for each photon on the mirror, where its diameter is known.',
    peakArea: 'The largest effective area, in cm2.',
    peakWavelength: 'Where that is, in Angstrom.',
  },
  example: 'slitworks run echelle_response standard.sof --out response --mirror_diameter=1',

  check(parameters, tags, explicit) {
    const both = (a: string, b: string) => (tags.includes(a) && tags.includes(b) ? `Give ${a} or ${b}, not both.` : []);
    const shared = response.check?.(parameters, tags, explicit) ?? [];
    return [both('SPECTRUM', 'SPECTRUM_IMAGE'), both('FLUX_STD_TABLE', 'STD_FLUX_TABLE'), shared].flat();
  },

  async run(context) {
    const { parameters } = context;
    const standard = await loadStandard(context);
    const [first] = standard.spectra;
    const { facts, frame } = first;
    const star = await chooseStar(context, first, parameters);
    const air = await chooseExtinction(context, facts, parameters.extinction);
    const warnings = [...context.warnings, ...star.warnings];
    const diameter = parameters.mirror_diameter ?? mirrorDiameterOf(facts.instrument);
    const area = Math.PI * (50 * (diameter ?? NaN)) ** 2;
    const cards = new Header()
      .set('STANDARD', star.name)
      .set('INSTRUME', facts.instrument)
      .set('DISPERSR', facts.disperser)
      .set('FILTER', facts.filter)
      .set('SLITWID', facts.slitWidth, '[arcsec]')
      .set('APERTURE', diameter, '[m] mirror, for the efficiency');
    const files = new Map<string, HduToWrite[]>();
    const quality: QualityFigures = { standard: star.name };

    let exposure: FluxExposure | undefined;
    try {
      const found = exposureOf(first, air.table, USUAL_AIRMASS);
      exposure = found.exposure;
      cards.set('AIRMASS', exposure.airmass, 'of the standard').set('EXTCURVE', air.name);
      const options = { knots: parameters.order_knots, ignore: parseRegions(parameters.response_ignore) };
      const fitted = fitStandard(standard.spectra, star.table, exposure, options);
      const judged = judgeEfficiency(fitted, area);
      Object.assign(quality, judged.quality);
      warnings.push(...air.warnings, ...found.warnings, ...fitted.warnings, ...judged.warnings);
      const stored = { header: cards.clone(), extinction: air.table, orders: fitted.responses };
      if (!standard.image) files.set('RESPONSE', responseHdus(stored, fitted.points, area));
      if (fitted.orders.length > 0) {
        files.set('EFFICIENCY_TABLE', efficiencyHdus(cards.clone(), fitted.orders, area));
        files.set('BLAZE_EFFICIENCY', blazeHdus(cards.clone(), fitted.orders, area));
        const message = `The efficiency takes the values of ${frame} to be adu in each bin, with the blaze left in. It means nothing if they were divided by a flat.`;
        if (standard.image) warnings.push({ code: 'image-unit-assumed', message });
      }
    } catch (error) {
      // An image's plain ratio needs neither the exposure's facts nor a fit.
      if (!(error instanceof Refusal && standard.image)) throw error;
      const message = `${error.message} Only the ${exposure ? '' : 'plain '}ratio to the catalogue is given.`;
      warnings.push({ code: error.code, message });
    }
    const form = { exposure: parameters.plain_ratio ? undefined : exposure, inverse: parameters.inverse };
    files.set('RESPONSE_CURVE', curveOf(standard, star.table, cards, form));

    const judgement = judge(warnings);
    for (const [tag, hdus] of files)
      await context.write(
        fitsProduct(context, { name: `${tag.toLowerCase()}.fits`, tag, ...judgement, quality }, hdus),
      );
    return { ...judgement, quality, refused: [] };
  },
});
