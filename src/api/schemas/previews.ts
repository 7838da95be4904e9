import { Type } from 'typebox';
import { named, PAGING, strict, text, Verdict } from './common.js';

const figure = (description: string) => Type.Optional(Type.Number({ description }));

export const Sparkline = named(
  'Sparkline',
  strict({
    unit: Type.String({ description: 'Of the flux.' }),
    wave: Type.Array(Type.Number(), { description: 'Angstrom, at the middle of each of up to 240 bins.' }),
    flux: Type.Array(Type.Unsafe<number | null>({ type: ['number', 'null'] }), {
      description: 'The mean of the unmasked rows of each bin; null where it has none.',
    }),
  }),
);

export const QualityPoint = named(
  'QualityPoint',
  strict({
    productId: Type.String(),
    jobId: Type.String(),
    reductionId: Type.Optional(Type.String()),
    tag: Type.String(),
    verdict: Verdict,
    instrument: Type.Optional(Type.String()),
    setup: Type.String({ description: 'A label that comparable points of one instrument and tag share.' }),
    night: Type.Optional(Type.String({ description: 'The date on which the night of its first raw frame began.' })),
    dateObs: Type.Optional(Type.String({ description: 'The start of that frame, in UTC.' })),
    figures: strict({
      biasLevel: figure('Adu.'),
      readNoise: figure('Electrons.'),
      arcRms: figure('Scatter of the arc lines about the fit, in pixels.'),
      resolution: figure('Central wavelength over the width of an arc line.'),
      efficiency: figure('The most electrons for each photon on the mirror.'),
    }),
  }),
);

export const QualitySearch = strict({ instrument: Type.Optional(text('As the catalog spells it.')), ...PAGING });
