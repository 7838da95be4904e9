import { Type, type Static } from 'typebox';
import { sum } from '../numeric/statistics.js';
import { coaddSpectra } from '../spectro/combine/coadd.js';
import { maskedShare, medianSnr } from '../spectro/extract/spectrum.js';
import { judge, type Reason } from '../spectro/verdict.js';
import { coaddHdus, totalSeconds } from './coadd/coadd-file.js';
import { coaddWarnings } from './coadd/judge-coadd.js';
import { loadMembers, membersByObject, type Member } from './coadd/members.js';
import { fitsProduct, stemOf } from './products/product-file.js';
import { binnedErrorOf, CONVERSION_PARAMETERS, fluxKindOf, spectrumInputs } from './products/spectrum-convention.js';
import { defineRecipe, type Product, type RecipeContext } from './recipe.js';

const PARAMETERS = Type.Object({
  average: Type.Enum(['weighted', 'mean', 'median'], {
    default: 'weighted',
    description: 'How each row is combined. The weights are inverse variances, smoothed along the spectrum.',
  }),
  scale: Type.Enum(['none', 'first', 'brightest'], {
    default: 'none',
    description: 'Multiply each spectrum by one factor, to the level of this one.',
  }),
  reject: Type.Number({
    default: 5,
    minimum: 0,
    maximum: 100,
    description: 'Narrow features of one spectrum that stand this many sigma from the others are left out. 0 is off.',
  }),
  grid: Type.Enum(['first', 'linear', 'log'], {
    default: 'first',
    description: 'The rows of the result. first is the first spectrum’s, carried on by those of other arms.',
  }),
  step: Type.Optional(
    Type.Number({
      minimum: 0.001,
      description: 'Angstrom a row for a linear grid, km/s for log. Unset: the finest spectrum’s median pixel.',
    }),
  ),
  scale_time: Type.Optional(
    Type.Number({ minimum: 0.001, description: 'Seconds to which counts are scaled. Unset: the total exposure.' }),
  ),
  match: Type.Enum(['all', 'position'], {
    default: 'all',
    description: 'Whether all the spectra are of one object, or objects are matched by position, allowing for a nod.',
  }),
  ...CONVERSION_PARAMETERS,
});

type Context = RecipeContext<Static<typeof PARAMETERS>>;

function coaddProduct(context: Context, members: readonly Member[], suffix: string, warnings: Reason[]): Product {
  const { parameters } = context;
  const [{ unit, header, input }] = members;
  const kind = fluxKindOf(unit);
  const seconds = kind === 'counts' ? (parameters.scale_time ?? totalSeconds(members)) : undefined;
  const multiplier = seconds === undefined ? 1 : seconds / (header.number('GAIN') || 1);
  const result = coaddSpectra(
    members.map((member) => ({
      ...member.spectrum,
      binnedError: binnedErrorOf(member),
      factor: multiplier / member.divisor,
    })),
    kind,
    parameters,
  );
  const quality = {
    spectra: members.length,
    snr: medianSnr(result.spectrum),
    maskedShare: maskedShare(result.spectrum),
    rejectedRows: sum(result.contributions.map(({ rejectedRows }) => rejectedRows)),
    ...(Number.isFinite(result.chi) && { chi: result.chi }),
  };
  const own = coaddWarnings(members, result, { scaling: parameters.scale !== 'none' });
  const name = `${stemOf(header.string('OBJECT') || input.name)}${suffix}${kind === 'density' ? '_flux' : ''}.coadd.fits`;
  return fitsProduct(
    { ...context, inputs: members.map((member) => member.input) },
    { name, tag: 'COADD_SPECTRUM', ...judge([...warnings, ...own]), quality },
    coaddHdus(members, result, seconds),
  );
}

const unmatched = ([{ input }]: readonly Member[]): Reason => ({
  code: 'object-unmatched',
  message: `The object of ${input.name} is in no other exposure, so there is nothing to combine it with.`,
});

export const coadd = defineRecipe({
  name: 'coadd',
  version: 2,
  summary: 'Combine repeated or nodded exposures, or neighbouring arms, into one spectrum',
  description:
    'Resamples spectra in counts or in flux onto one grid, keeping their flux, rejects outliers, and averages them with their errors. Counts are first brought to one exposure time and gain.',
  keywords: ['combine', 'stack', 'merge', 'splice', 'stitch', 'arms', 'nod', 'scombine', 'resample', 'rebin'],
  // In a plan every input may fail to arrive, which is a refusal and not a wrong request.
  inputs: spectrumInputs({ required: false }),
  parameters: PARAMETERS,
  products: [
    { tag: 'COADD_SPECTRUM', description: 'For each object, a spectrum’s columns and ERR_BINNED, NUSED and EXPOSURE.' },
  ],
  quality: {
    objects: 'Combined spectra written.',
    spectra: 'Spectra combined.',
    snr: 'Median S/N of a row.',
    maskedShare: 'Share of the rows that are masked.',
    rejectedRows: 'Rows of the inputs left out as outliers.',
    chi: 'Scatter of the spectra about their mean over their errors.',
  },
  example: 'slitworks run coadd spectra.sof --out combined --scale=brightest',

  check: ({ grid, step, reject }) => [
    ...(grid === 'first' && step !== undefined ? ['A step needs grid=linear or grid=log.'] : []),
    ...(reject > 0 && reject < 3 ? ['reject must be 0, or 3 or more: a lower limit clips the noise itself.'] : []),
  ],

  async run(context) {
    const { members, warnings: own } = await loadMembers(context, context.parameters);
    const warnings = [...context.warnings, ...own];
    const byPosition = context.parameters.match === 'position';
    const objects = byPosition ? membersByObject(members) : [members];
    const alone = objects.filter((object) => byPosition && object.length === 1);
    const counts = new Map<number, number>();
    const reasons = [...warnings, ...alone.map(unmatched)];
    for (const object of objects.filter((each) => !alone.includes(each))) {
      const slit = object[0].header.number('SLITID') ?? 1;
      counts.set(slit, (counts.get(slit) ?? 0) + 1);
      const product = coaddProduct(context, object, byPosition ? `_s${slit}_o${counts.get(slit)}` : '', warnings);
      reasons.push(...product.reasons);
      await context.write(product);
    }
    return { ...judge(reasons), quality: { objects: objects.length - alone.length }, refused: [] };
  },
});
