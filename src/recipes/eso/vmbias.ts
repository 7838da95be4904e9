import { Type } from 'typebox';
import { defineRecipe } from '../recipe.js';
import { inputsTagged } from '../steps/inputs.js';
import { idleParameters, rejectionProblems } from './calibration/idle-parameters.js';
import { BIAS_QUALITY, makeMasterBias } from './calibration/master-bias.js';
import { VIMOS } from './dialect.js';

const METHODS = { Average: 'mean', Median: 'median', MinMax: 'minmax', Ksigma: 'ksigma' } as const;

const kappa = (side: string) =>
  Type.Number({
    default: 5,
    exclusiveMinimum: 0,
    maximum: 1000,
    description: `With Ksigma, values this many read noises ${side} the median are left out.`,
  });
const rejection = (end: string) =>
  Type.Integer({ default: 1, minimum: 0, maximum: 1000, description: `With MinMax, how many ${end} values go.` });

const PARAMETERS = Type.Object({
  StackMethod: Type.Enum(['Average', 'Median', 'MinMax', 'Ksigma', 'Auto'], {
    default: 'Ksigma',
    description: 'How frames are combined. Auto is Ksigma from three frames on, and Average below.',
  }),
  KSigmaLow: kappa('below'),
  KSigmaHigh: kappa('above'),
  MinRejection: rejection('lowest'),
  MaxRejection: rejection('highest'),
  AllowSingleFrames: Type.Boolean({ default: true, description: 'Accept one frame alone as the master.' }),
  RemoveOverscan: Type.Boolean({
    default: true,
    description: 'Subtract the overscan level and trim. Without it the master has the size and level of a raw frame.',
  }),
  CleanBadPixel: Type.Boolean({
    default: false,
    description: 'Replace the pixels listed in CCD_TABLE by the median of their neighbours.',
  }),
  CleanCosmic: Type.Boolean({ default: false, description: 'Remove spikes from each frame before stacking.' }),
  ComputeQC: Type.Boolean({ default: true, description: 'Write the level and noise as ESO QC cards.' }),
});

export const vmbias = defineRecipe({
  name: 'vmbias',
  version: 2,
  summary: 'Combine VIMOS bias frames',
  description:
    'Removes the overscan level, stacks the frames of one quadrant and measures the read noise. The master is the plain stack; the recipes that apply it first filter out its noise.',
  keywords: ['ESO', 'VIMOS', 'calibration', 'bias', 'read noise'],
  inputs: [
    { tag: 'BIAS', description: 'Exposures of zero seconds.', role: 'raw', required: true, multiple: true },
    {
      tag: 'CCD_TABLE',
      description: 'Bad pixels for CleanBadPixel: columns X and Y, from 1 on the trimmed detector.',
      role: 'calibration',
      required: false,
    },
  ],
  parameters: PARAMETERS,
  products: [{ tag: 'MASTER_BIAS', description: 'The bias in adu, with its errors in the extension ERRORMAP.' }],
  quality: BIAS_QUALITY,
  example: 'slitworks run vmbias bias.sof --out products',

  check(parameters, tags) {
    const { StackMethod: method, MinRejection, MaxRejection } = parameters;
    const frames = tags.filter((tag) => tag === 'BIAS').length;
    const idle = (...names: string[]) => idleParameters(PARAMETERS, parameters, names, `StackMethod=${method}`);
    return [
      ...(method === 'Ksigma' || method === 'Auto' ? [] : idle('KSigmaLow', 'KSigmaHigh')),
      ...(method === 'MinMax' ? [] : idle('MinRejection', 'MaxRejection')),
      ...(method === 'MinMax' && frames > 1
        ? rejectionProblems('MinRejection and MaxRejection', MinRejection + MaxRejection, frames)
        : []),
      ...(frames === 1 && !parameters.AllowSingleFrames ? ['With AllowSingleFrames=false, one BIAS is too few.'] : []),
      ...(parameters.CleanBadPixel && !tags.includes('CCD_TABLE')
        ? ['CleanBadPixel needs an input tagged CCD_TABLE.']
        : []),
    ];
  },

  run(context) {
    const { parameters } = context;
    const automatic = inputsTagged(context, 'BIAS').length < 3 ? 'Average' : 'Ksigma';
    return makeMasterBias(context, VIMOS, {
      stack: {
        method: METHODS[parameters.StackMethod === 'Auto' ? automatic : parameters.StackMethod],
        kappaLow: parameters.KSigmaLow,
        kappaHigh: parameters.KSigmaHigh,
        rejectLow: parameters.MinRejection,
        rejectHigh: parameters.MaxRejection,
      },
      untrimmed: !parameters.RemoveOverscan,
      cleanCosmics: parameters.CleanCosmic,
      cleanBadPixels: parameters.CleanBadPixel,
      qualityCards: parameters.ComputeQC,
    });
  },
});
