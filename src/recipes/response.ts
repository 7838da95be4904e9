import { Type } from 'typebox';
import { Header } from '../formats/index.js';
import { mirrorDiameterOf } from '../instruments/telescopes.js';
import { mean, sum } from '../numeric/statistics.js';
import { EXTINCTION_SITE_NAMES } from '../spectro/flux/extinction.js';
import type { ResponseForm } from '../spectro/flux/fit-curve.js';
import { parseRegions, STELLAR_LINES, TELLURIC_BANDS } from '../spectro/flux/regions.js';
import { efficiencyOf } from '../spectro/flux/response.js';
import { judge, Refusal, type Reason } from '../spectro/verdict.js';
import { chooseExtinction, chooseStandard } from './flux/choose-tables.js';
import { starsByOrder } from './flux/find-stars.js';
import { combineStars, measureStar, pointsOf, type MeasuredStar } from './flux/measure-star.js';
import { loadObservedSpectrum, type ObservedSpectrum } from './flux/observed-spectrum.js';
import { fitsProduct } from './products/product-file.js';
import { responseHdus } from './products/response-file.js';
import { defineRecipe } from './recipe.js';
import { inputsTagged } from './steps/inputs.js';

/** The stars that `measure` does not refuse. One bad exposure among several is a warning. */
async function measureEach(
  orders: ObservedSpectrum[][],
  measure: (star: ObservedSpectrum) => Promise<MeasuredStar>,
): Promise<{ measured: MeasuredStar[][]; leftOut: Reason[] }> {
  const measured: MeasuredStar[][] = orders.map(() => []);
  const refusals: { frame: string; refusal: Refusal }[] = [];
  for (const [order, stars] of orders.entries()) {
    for (const star of stars) {
      try {
        measured[order].push(await measure(star));
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        refusals.push({ frame: star.frame, refusal: error });
      }
    }
  }
  if (measured.flat().length === 0) throw refusals[0].refusal;
  const leftOut = refusals.map(({ frame, refusal }) => {
    return {
      code: 'standard-left-out',
      message: `A spectrum of ${frame} is left out of the response. ${refusal.message}`,
    };
  });
  return { measured: measured.filter((stars) => stars.length > 0), leftOut };
}

function checkOneSetup(spectra: readonly ObservedSpectrum[]): void {
  const dispersers = [...new Set(spectra.flatMap(({ facts }) => facts.disperser?.toLowerCase() ?? []))];
  if (dispersers.length < 2) return;
  const message = `The standards were taken with the dispersers ${dispersers.join(' and ')}. Make a response for each.`;
  throw new Refusal('calibration-mismatch', message);
}

function responseCards(stars: readonly MeasuredStar[], extinction: string, diameter?: number): Header {
  const { facts } = stars[0].observed;
  return new Header()
    .set('STANDARD', [...new Set(stars.map(({ standard }) => standard.name))].join(', '))
    .set('NCOMBINE', stars.length, 'spectra of standards')
    .set('INSTRUME', facts.instrument)
    .set('DISPERSR', facts.disperser)
    .set('FILTER', facts.filter)
    .set('SLITWID', facts.slitWidth, '[arcsec]')
    .set('AIRMASS', mean(stars.map(({ exposure }) => exposure.airmass)), 'mean of the standards')
    .set('EXTCURVE', extinction)
    .set('APERTURE', diameter, '[m] mirror, for EFFICIENCY');
}

export const response = defineRecipe({
  name: 'response',
  version: 3,
  summary: 'Measure the response, the efficiency and the telluric bands from standard stars',
  description:
    'Takes the brightest object of each exposure, finds its fluxes among the built-in standards, corrects its counts for extinction, and fits the ratio outside stellar lines and telluric bands. Several exposures or stars are combined.',
  keywords: ['standard', 'flux', 'sensitivity', 'sensfunc', 'efficiency', 'throughput', 'extinction', 'telluric'],
  inputs: [
    {
      tag: 'SPECTRUM',
      description: 'The .spec.fits of one or more exposures of standard stars.',
      role: 'calibration',
      // A plan goes on with the standards that gave spectra, so having none is a refusal and not a bad request.
      required: false,
      multiple: true,
    },
    {
      tag: 'STD_FLUX_TABLE',
      description: 'The star’s fluxes, as text or FITS, in place of the built-in ones.',
      role: 'calibration',
      required: false,
    },
    {
      tag: 'EXTINCT_TABLE',
      description: 'Magnitudes per airmass, as text or FITS, in place of the site’s curve.',
      role: 'calibration',
      required: false,
    },
  ],
  parameters: Type.Object({
    star: Type.Optional(
      Type.String({ maxLength: 60, description: 'A built-in standard’s name. Unset: by the coordinates or the name.' }),
    ),
    extinction: Type.Optional(
      Type.Enum([...EXTINCTION_SITE_NAMES, 'generic'], {
        description: 'A built-in extinction curve. Unset: by the site.',
      }),
    ),
    response_knots: Type.Optional(
      Type.Integer({ minimum: 2, maximum: 200, description: 'Knots of the spline. Unset: the data place them.' }),
    ),
    response_degree: Type.Optional(
      Type.Integer({ minimum: 0, maximum: 20, description: 'Fit a polynomial of this degree instead of a spline.' }),
    ),
    response_ignore: Type.String({
      default: '',
      maxLength: 2000,
      description: 'More wavelengths and ranges to leave out of the fit, such as 4471,5500-5600.',
    }),
    table_unit: Type.Optional(
      Type.Enum(['AB', 'Jy', 'mJy', 'erg', '1e-16 erg'], {
        description: 'The unit of STD_FLUX_TABLE; erg is erg/s/cm2/Angstrom. Unset: as the table says.',
      }),
    ),
    table_medium: Type.Optional(
      Type.Enum(['air', 'vacuum'], { description: 'The medium of STD_FLUX_TABLE. Unset: as the table says, or air.' }),
    ),
    mirror_diameter: Type.Optional(
      Type.Number({ minimum: 0.01, maximum: 50, description: 'Metres, for the efficiency. Unset: by the instrument.' }),
    ),
  }),
  products: [
    { tag: 'RESPONSE', description: 'The response, the efficiency, the telluric bands and the fitted points.' },
  ],
  quality: {
    standards: 'Spectra of standards that were used.',
    responseScatter: 'Rms of the standards’ bins about the fitted response, as a share.',
    responseBins: 'Bins of the standards’ tables that the response was fitted to.',
    peakEfficiency: 'The most electrons for each photon on the mirror, where its diameter is known.',
  },
  example: 'slitworks run response standard.sof --out response',

  check({ response_knots, response_degree, response_ignore, star }, tags) {
    const problems: string[] = [];
    if (response_knots !== undefined && response_degree !== undefined)
      problems.push('response_knots and response_degree exclude each other.');
    if (star && tags.includes('STD_FLUX_TABLE')) problems.push('Give star or a STD_FLUX_TABLE, not both.');
    try {
      parseRegions(response_ignore);
    } catch (error) {
      problems.push(`response_ignore: ${(error as Error).message}`);
    }
    return problems;
  },

  async run(context) {
    const { parameters } = context;
    const spectra = await Promise.all(
      inputsTagged(context, 'SPECTRUM').map((input) => loadObservedSpectrum(input, context)),
    );
    if (spectra.length === 0)
      throw new Refusal('no-standard', 'There is no spectrum of a standard. Give at least one input tagged SPECTRUM.');
    checkOneSetup(spectra);
    const extinction = await chooseExtinction(context, spectra[0].facts, parameters.extinction);
    const { response_degree: degree, response_knots: knots } = parameters;
    const form: ResponseForm = degree === undefined ? { kind: 'spline', knots } : { kind: 'polynomial', degree };
    const options = {
      form,
      ignore: parseRegions(parameters.response_ignore),
      suspect: [...STELLAR_LINES, ...TELLURIC_BANDS],
    };
    const asked = { star: parameters.star, unit: parameters.table_unit, medium: parameters.table_medium };
    const { measured, leftOut } = await measureEach(starsByOrder(spectra), async (star) =>
      measureStar(star, await chooseStandard(context, star.frame, star.facts, asked), extinction.table, options),
    );
    const orders = measured.map(combineStars);
    const kept = orders.flatMap((order) => order.kept);

    const diameter = parameters.mirror_diameter ?? mirrorDiameterOf(spectra[0].facts.instrument);
    const area = diameter && Math.PI * (50 * diameter) ** 2;
    const peaks = orders.map(({ response: { wave, value } }) =>
      value.reduce((most, each, i) => Math.max(most, efficiencyOf(each, wave[i], area ?? NaN)), 0),
    );
    const quality = {
      standards: kept.length,
      responseScatter: mean(kept.map(({ scatter }) => scatter)),
      responseBins: sum(kept.map(({ used }) => sum(used))),
      ...(area ? { peakEfficiency: Math.max(...peaks) } : {}),
    };
    const judgement = judge([
      ...context.warnings,
      ...extinction.warnings,
      ...leftOut,
      ...orders.flatMap((order) => order.warnings),
    ]);
    const stored = { header: responseCards(kept, extinction.name, diameter), extinction: extinction.table, orders };
    const description = { name: 'response.fits', tag: 'RESPONSE', ...judgement, quality };
    await context.write(fitsProduct(context, description, responseHdus(stored, measured.flat().map(pointsOf), area)));
    return { ...judgement, quality, refused: [] };
  },
});
