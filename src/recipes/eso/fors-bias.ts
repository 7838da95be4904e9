import { Type } from 'typebox';
import { defineRecipe } from '../recipe.js';
import { idleParameters, rejectionProblems } from './calibration/idle-parameters.js';
import { BIAS_QUALITY, makeMasterBias } from './calibration/master-bias.js';
import { forsDialects } from './dialect.js';

const kappa = (side: string) =>
  Type.Number({
    default: 5,
    exclusiveMinimum: 0,
    maximum: 1000,
    description: `With ksigma, values this many read noises ${side} the median are left out.`,
  });
const rejection = (end: string) =>
  Type.Integer({ default: 1, minimum: 0, maximum: 1000, description: `With minmax, how many ${end} values go.` });

const PARAMETERS = Type.Object({
  stack_method: Type.Enum(['average', 'wmean', 'median', 'minmax', 'ksigma'], {
    default: 'ksigma',
    description: 'How frames are combined. wmean weights each by its own noise.',
  }),
  minrejection: rejection('lowest'),
  maxrejection: rejection('highest'),
  klow: kappa('below'),
  khigh: kappa('above'),
  kiter: Type.Integer({ default: 999, minimum: 0, maximum: 9999, description: 'The most rounds of ksigma clipping.' }),
});

export const forsBias = defineRecipe({
  name: 'fors_bias',
  version: 2,
  summary: 'Combine FORS bias frames',
  description:
    'Removes the overscan level of each port, stacks the frames of one chip and measures the read noise. The master is the plain stack; the recipes that apply it first filter out its noise.',
  keywords: ['ESO', 'FORS', 'calibration', 'bias', 'read noise'],
  inputs: [{ tag: 'BIAS', description: 'Exposures of zero seconds.', role: 'raw', required: true, multiple: true }],
  parameters: PARAMETERS,
  products: [{ tag: 'MASTER_BIAS', description: 'The bias in adu, with its errors in the extension IMAGE.ERR.' }],
  quality: BIAS_QUALITY,
  example: 'slitworks run fors_bias bias.sof --out products',

  check(parameters, tags) {
    const { stack_method: method, minrejection, maxrejection } = parameters;
    const idle = (...names: string[]) => idleParameters(PARAMETERS, parameters, names, `stack_method=${method}`);
    return [
      ...(method === 'ksigma' ? [] : idle('klow', 'khigh', 'kiter')),
      ...(method === 'minmax'
        ? rejectionProblems('minrejection and maxrejection', minrejection + maxrejection, tags.length)
        : idle('minrejection', 'maxrejection')),
    ];
  },

  run(context) {
    const { stack_method: method, klow, khigh, kiter, minrejection, maxrejection } = context.parameters;
    return makeMasterBias(context, forsDialects()[0], {
      stack: {
        method: method === 'average' || method === 'wmean' ? 'mean' : method,
        kappaLow: klow,
        kappaHigh: khigh,
        iterations: kiter,
        rejectLow: minrejection,
        rejectHigh: maxrejection,
      },
      weighted: method === 'wmean',
      qualityCards: true,
    });
  },
});
