import { Type } from 'typebox';
import { defineRecipe } from '../recipe.js';
import { calibrateEsoMask } from './calibration/calibrate.js';
import { CALIBRATION_QUALITY, calibrationProducts, calibrationRecipeInputs } from './calibration/declarations.js';
import { idleParameters } from './calibration/idle-parameters.js';
import {
  CALIBRATION_PARAMETERS,
  calibrationParameterProblems,
  LONG_SLIT_MODE,
  MASK_MODE,
  modeParameter,
} from './calibration/parameters.js';
import { FORS_MODES, forsDialects, mixedModes } from './dialect.js';

const SIGMAS = String.raw`(0*[1-9]\d*(\.\d*)?|0*\.\d*[1-9]\d*)`;

const PARAMETERS = Type.Object({
  ...CALIBRATION_PARAMETERS,
  wmosmode: modeParameter(1, MASK_MODE),
  wmode: modeParameter(2, LONG_SLIT_MODE),
  stack_method: Type.Enum(['sum', 'mean', 'median', 'ksigma'], {
    default: 'ksigma',
    description: 'How the flats are combined, once they are at a common level.',
  }),
  ksigma: Type.String({
    default: '-8.0,8.0',
    pattern: `^-?${SIGMAS}, *${SIGMAS}$`,
    description: 'With ksigma, how many sigma below and above the median a value may lie.',
  }),
  kiter: Type.Integer({ default: 999, minimum: 0, maximum: 9999, description: 'The most rounds of ksigma clipping.' }),
  nonlinear_level: Type.Number({
    default: 60000,
    exclusiveMinimum: 0,
    description: 'Pixels of a flat above this many raw adu are left out.',
  }),
  max_nonlinear_ratio: Type.Number({
    default: 0.2,
    minimum: 0,
    maximum: 1,
    description: 'A slit gets a warning if no flat is linear in more than this share of its columns.',
  }),
});

/** ESO's default for `ksigma`, which scripts give whatever the method. */
const ESO_KSIGMA = '-3.0,3.0';

export const forsCalib = defineRecipe({
  name: 'fors_calib',
  version: 3,
  summary: 'Calibrate a FORS mask or long slit from its flats and arc',
  description:
    'Finds the slits of one chip in LSS, MOS, MXU or PMOS mode, traces their edges, solves their wavelengths and normalises the flat. A mask whose slits are all in line is one long slit, and its products take the LONG tags. A slit that fails is refused on its own.',
  keywords: ['ESO', 'FORS', 'MXU', 'MOS', 'LSS', 'PMOS', 'calibration', 'mask', 'wavelength', 'flat field'],
  inputs: calibrationRecipeInputs({
    flats: FORS_MODES.map((mode) => `SCREEN_FLAT_${mode}`),
    arcs: FORS_MODES.map((mode) => `LAMP_${mode}`),
    catalog: 'MASTER_LINECAT',
    configuration: 'GRISM_TABLE',
  }),
  parameters: PARAMETERS,
  products: calibrationProducts(forsDialects()),
  quality: CALIBRATION_QUALITY,
  example: 'slitworks run fors_calib calib.sof --out products',

  check(parameters, tags) {
    const { stack_method: method, ksigma } = parameters;
    const clipping = method === 'ksigma' ? [] : ksigma === ESO_KSIGMA ? ['kiter'] : ['ksigma', 'kiter'];
    return [
      ...mixedModes(tags),
      ...calibrationParameterProblems(parameters, tags),
      ...idleParameters(PARAMETERS, parameters, clipping, `stack_method=${method}`),
    ];
  },

  run: (context) =>
    calibrateEsoMask(context, PARAMETERS, (parameters) => {
      const { stack_method: method, kiter: iterations } = parameters;
      const [kappaLow, kappaHigh] = parameters.ksigma.split(',').map((text) => Math.abs(Number(text)));
      return {
        ...parameters,
        maskMode: parameters.wmosmode,
        longSlitMode: parameters.wmode,
        stack: { method: method === 'sum' ? 'mean' : method, kappaLow, kappaHigh, iterations },
        summed: method === 'sum',
        nonlinearLevel: parameters.nonlinear_level,
        maxNonlinearShare: parameters.max_nonlinear_ratio,
      };
    }),
});
