import { Type } from 'typebox';
import { defineRecipe, type InputDeclaration } from '../recipe.js';
import { forsDialects } from './dialect.js';
import { calibrationInputs } from './read-calibrations.js';
import { RESPONSE_PARAMETERS } from './response.js';
import { SCIENCE_PARAMETERS } from './science/parameters.js';
import { FLUX_INPUTS, optionalInput, runScience, SCIENCE_QUALITY, scienceProblems } from './science/run-science.js';
import { isStandard, scienceProducts } from './science/tags.js';

const MODES = ['MXU', 'MOS', 'LSS'] as const;
const DIALECTS = forsDialects(MODES);
const EXPOSURES = ['SCIENCE', 'STANDARD'].flatMap((kind) => MODES.map((mode) => `${kind}_${mode}`));

const parameters = Type.Object({
  ...SCIENCE_PARAMETERS,
  ...RESPONSE_PARAMETERS,
  nonlinear_level: Type.Number({
    default: 60000,
    exclusiveMinimum: 0,
    description: 'Raw adu above which a pixel is not linear, and is left out of the spectra and the response.',
  }),
});

export const forsScience = defineRecipe({
  name: 'fors_science',
  version: 3,
  summary: 'Extract the spectra of a FORS exposure through a mask or a long slit',
  description:
    'Subtracts the sky and extracts every object of every slit of a FORS1 or FORS2 frame. A standard star gives a response, and a response gives fluxes. It has the tags, parameters, defaults and products of ESO’s recipe, and also writes one table for each object. For the best spectra set skyalign=0 and cosmics=true.',
  keywords: ['FORS', 'ESO', 'mask', 'MXU', 'MOS', 'LSS', 'science', 'standard', 'sky', 'response'],
  inputs: [
    ...EXPOSURES.map((tag): InputDeclaration => ({
      tag,
      description: isStandard(tag) ? 'One exposure of a standard star.' : 'One exposure of the targets.',
      role: 'raw',
      required: true,
      group: 'exposure',
    })),
    { tag: 'MASTER_BIAS', description: 'From the recipe fors_bias.', role: 'calibration', required: true },
    ...calibrationInputs(DIALECTS),
    optionalInput('GRISM_TABLE', 'Defaults of parameters for this grism.'),
    optionalInput('MASTER_SKYLINECAT', 'Sky lines to align on, instead of the built-in ones.'),
    optionalInput(
      'GLOBAL_DISTORTION_TABLE',
      'Only checked: the objects of a long slit are traced on the frame itself.',
    ),
    ...FLUX_INPUTS,
    optionalInput('SPECPHOT_TABLE', 'The response, from a standard star.'),
  ],
  parameters,
  products: scienceProducts(DIALECTS),
  quality: SCIENCE_QUALITY,
  example: 'slitworks run fors_science science.sof --out spectra --skyalign=0 --cosmics=true',

  check: (given, tags, explicit) =>
    scienceProblems(
      given,
      tags.filter((tag) => EXPOSURES.includes(tag)),
      tags,
      explicit,
    ),
  run: (context) => runScience(context, parameters, EXPOSURES),
});
