import { Type } from 'typebox';
import { Header } from '../formats/index.js';
import { maskedShare, medianSnr } from '../spectro/extract/spectrum.js';
import { calibrateFlux, fluxFactors } from '../spectro/flux/calibrate-flux.js';
import { blueCutoff } from '../spectro/flux/second-order.js';
import { dispersionWarnings, widthWarnings } from '../spectro/flux/slit-losses.js';
import { correctTelluric } from '../spectro/flux/telluric.js';
import { judge, Refusal, type Reason } from '../spectro/verdict.js';
import {
  exposureOf,
  loadObservedSpectrum,
  overlapShare,
  rangeOf,
  type ObservedSpectrum,
} from './flux/observed-spectrum.js';
import { coverageWarnings, fluxHdus, fluxNameOf } from './products/flux-file.js';
import { fitsProduct, storedWarnings } from './products/product-file.js';
import { readResponse, type OrderResponse, type StoredResponse } from './products/response-file.js';
import { SPECTRUM_QUALITY } from './products/spectrum-file.js';
import { defineRecipe, type Product, type RecipeInput, type RefusedPart } from './recipe.js';
import { inputsTagged, withFits, type StepContext } from './steps/inputs.js';

type Context = StepContext & { parameters: { telluric: boolean; blocked_below?: number } };

function setupWarnings({ frame, facts }: ObservedSpectrum, header: Header): Reason[] {
  const difference = (what: string, own?: string, theirs?: string) =>
    own && theirs && own.toLowerCase() !== theirs.toLowerCase()
      ? `The ${what} is ${own} for ${frame} but ${theirs} for the response. Use a response of the same ${what}.`
      : undefined;
  const mismatch =
    difference('instrument', facts.instrument, header.string('INSTRUME')) ??
    difference('disperser', facts.disperser, header.string('DISPERSR'));
  if (mismatch) throw new Refusal('calibration-mismatch', mismatch);
  const message = difference('filter', facts.filter, header.string('FILTER'));
  return [
    ...(message ? [{ code: 'other-filter', message }] : []),
    ...widthWarnings(facts.slitWidth, header.number('SLITWID')),
  ];
}

/** The spectrum's own inputs stay listed, so that PROV1 is still the raw frame. */
function earlierInputs({ header, input }: ObservedSpectrum): RecipeInput[] {
  const inputs: RecipeInput[] = [];
  for (let name, n = 1; (name = header.string(`PROV${n}`)); n++)
    inputs.push({ ...input, name, tag: header.string(`PRTAG${n}`) ?? '', sha256: header.string(`PRSUM${n}`) ?? '' });
  return inputs;
}

/** An echelle's response of the same order, or else the one that covers the spectrum best. */
function responseFor({ input, header, spectrum }: ObservedSpectrum, { orders }: StoredResponse): OrderResponse {
  const id = header.number('SLITID');
  const usable = orders.filter(({ slit }) => slit === undefined || slit === id);
  if (usable.length === 0) {
    const part = id === 0 ? 'a merged spectrum' : `order ${id}`;
    throw new Refusal('no-response', `${input.name} gets no fluxes: the response holds nothing for ${part}.`);
  }
  const overlap = ({ transmission }: OrderResponse) => overlapShare(rangeOf(transmission), rangeOf(spectrum));
  return usable.reduce((a, b) => (overlap(b) > overlap(a) ? b : a));
}

function fluxProduct(context: Context, observed: ObservedSpectrum, stored: StoredResponse): Product {
  const { input, spectrum: counts, facts, storedWave } = observed;
  const { telluric, blocked_below: cutoff = blueCutoff(facts.filter) } = context.parameters;
  const setup = setupWarnings(observed, stored.header);
  const { response, transmission } = responseFor(observed, stored);
  const { exposure, warnings } = exposureOf(observed, stored.extinction, stored.header.number('AIRMASS') ?? 1);
  const factors = fluxFactors(counts.wave, response, exposure);
  const plain = calibrateFlux(counts, factors);
  const spectrum = telluric ? correctTelluric(plain, transmission, exposure.airmass) : plain;

  const header = observed.header
    .clone()
    .set('STANDARD', stored.header.string('STANDARD'))
    .set('EXTCURVE', stored.header.string('EXTCURVE'))
    .set('TELLCORR', telluric, 'telluric bands are corrected');
  const range = rangeOf(response);
  const judgement = judge([
    ...storedWarnings(observed.header),
    ...storedWarnings(stored.header),
    ...context.warnings,
    ...warnings,
    ...setup,
    ...dispersionWarnings(`the light of ${observed.frame}`, facts, range),
    ...coverageWarnings(factors),
  ]);
  const quality = { snr: medianSnr(spectrum), maskedShare: maskedShare(spectrum) };
  return fitsProduct(
    { ...context, inputs: [...earlierInputs(observed), input, ...inputsTagged(context, 'RESPONSE')] },
    { name: fluxNameOf(input.name), tag: 'FLUX_SPECTRUM', ...judgement, quality },
    fluxHdus(header, { spectrum, storedWave, factors, response, range, cutoff }),
  );
}

export const fluxcal = defineRecipe({
  name: 'fluxcal',
  version: 3,
  summary: 'Turn spectra in counts into physical fluxes',
  description:
    'Applies a response and its extinction curve to each spectrum, without resampling. Wavelengths beyond the response are masked, those open to second-order light are noted, and likely slit losses give a warning.',
  keywords: ['flux', 'calibrate', 'extinction', 'telluric', 'second order', 'slit losses'],
  inputs: [
    { tag: 'SPECTRUM', description: 'One or more .spec.fits.', role: 'calibration', required: true, multiple: true },
    {
      tag: 'RESPONSE',
      description: 'From the recipe response or echelle_response.',
      role: 'calibration',
      required: true,
    },
  ],
  parameters: Type.Object({
    telluric: Type.Boolean({ default: false, description: 'Divide out the telluric bands that the standard shows.' }),
    blocked_below: Type.Optional(
      Type.Number({
        minimum: 1000,
        maximum: 30000,
        description:
          'Angstrom below which no light enters; second order may fall from twice this. Unset: by the filter’s name, or 3200.',
      }),
    ),
  }),
  products: [{ tag: 'FLUX_SPECTRUM', description: 'Each spectrum in erg/s/cm2/Angstrom.' }],
  quality: { spectra: 'Spectra calibrated.', snr: SPECTRUM_QUALITY.snr, maskedShare: SPECTRUM_QUALITY.maskedShare },
  example: 'slitworks run fluxcal spectra.sof --out fluxes --telluric=true',

  async run(context) {
    const stored = await withFits(inputsTagged(context, 'RESPONSE')[0], context, readResponse);
    const written = new Map<string, Reason[]>();
    const refused: RefusedPart[] = [];
    for (const input of inputsTagged(context, 'SPECTRUM')) {
      try {
        if (written.has(fluxNameOf(input.name)))
          throw new Refusal('same-name', `Two spectra are named ${input.name}. Rename one of them.`);
        const product = fluxProduct(context, await loadObservedSpectrum(input, context), stored);
        await context.write(product);
        written.set(product.name, product.reasons);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        refused.push(error.reason);
      }
    }
    if (written.size === 0) throw new Refusal(refused[0].code, refused[0].message);
    return { ...judge([...written.values()].flat()), quality: { spectra: written.size }, refused };
  },
});
