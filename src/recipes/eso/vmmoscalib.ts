import { Type } from 'typebox';
import { defineRecipe } from '../recipe.js';
import { calibrateEsoMask, wavelengthProblems } from './calibration/calibrate.js';
import { CALIBRATION_QUALITY, calibrationProducts, calibrationRecipeInputs } from './calibration/declarations.js';
import { idleParameters } from './calibration/idle-parameters.js';
import {
  CALIBRATION_PARAMETERS,
  calibrationParameterProblems,
  LONG_SLIT_MODE,
  MASK_MODE,
  modeParameter,
  smoothingOf,
} from './calibration/parameters.js';
import { VIMOS } from './dialect.js';

const PARAMETERS = Type.Object({
  ...CALIBRATION_PARAMETERS,
  normalise_spa_local: Type.Boolean({
    default: true,
    description: 'With s_degree or sradius, smooth along the slit at each wavelength, not once for all.',
  }),
  wmodemos: modeParameter(1, MASK_MODE),
  wmodelss: modeParameter(2, LONG_SLIT_MODE),
  reference: Type.Number({
    default: 0,
    minimum: 0,
    maximum: 20000,
    description: 'The wavelength in Angstrom at which slit positions are given. 0: 7635.106, or else mid-range.',
  }),
  line_ident_tol: Type.Number({
    default: 0.05,
    exclusiveMinimum: 0,
    maximum: 1,
    description: 'A slit is refused if the ratios of its lines’ spacings typically miss the catalog’s by more.',
  }),
});

export const vmmoscalib = defineRecipe({
  name: 'vmmoscalib',
  version: 3,
  summary: 'Calibrate a VIMOS mask from its flats and arc',
  description:
    'Finds the slits of one quadrant, matches them to the mask, traces their edges, solves their wavelengths and normalises the flat. A slit that fails is refused on its own. The products have the tags and layouts of ESO’s recipe.',
  keywords: ['ESO', 'VIMOS', 'MOS', 'calibration', 'mask', 'wavelength', 'flat field'],
  inputs: calibrationRecipeInputs({
    flats: ['MOS_SCREEN_FLAT'],
    arcs: ['MOS_ARC_SPECTRUM'],
    catalog: 'LINE_CATALOG',
    configuration: 'CONFIG_TABLE',
  }),
  parameters: PARAMETERS,
  products: calibrationProducts([VIMOS]),
  quality: CALIBRATION_QUALITY,
  example: 'slitworks run vmmoscalib calib.sof --out products',

  check: (parameters, tags) => [
    ...calibrationParameterProblems(parameters, tags),
    ...wavelengthProblems(parameters),
    ...(smoothingOf(parameters)?.spatial
      ? []
      : idleParameters(PARAMETERS, parameters, ['normalise_spa_local'], 'neither s_degree nor sradius')),
  ],

  run: (context) =>
    calibrateEsoMask(context, PARAMETERS, (parameters) => ({
      ...parameters,
      maskMode: parameters.wmodemos,
      longSlitMode: parameters.wmodelss,
      spacingTolerance: parameters.line_ident_tol,
      localProfile: parameters.normalise_spa_local,
      summed: true,
    })),
});
