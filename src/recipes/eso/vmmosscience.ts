import { Type } from 'typebox';
import { defineRecipe } from '../recipe.js';
import { VIMOS } from './dialect.js';
import { calibrationInputs } from './read-calibrations.js';
import { RESPONSE_PARAMETERS, RESPONSE_SHIFT_PARAMETER } from './response.js';
import { BEST_SCIENCE_PARAMETERS, DITHER_PARAMETERS, stackProblems } from './science/parameters.js';
import { FLUX_INPUTS, optionalInput, runScience, SCIENCE_QUALITY, scienceProblems } from './science/run-science.js';
import { scienceProducts } from './science/tags.js';

const EXPOSURES = ['MOS_SCIENCE', 'MOS_STANDARD'];

const parameters = Type.Object({
  ...BEST_SCIENCE_PARAMETERS,
  ...DITHER_PARAMETERS,
  ...RESPONSE_PARAMETERS,
  ...RESPONSE_SHIFT_PARAMETER,
  anyframe: Type.Boolean({
    default: false,
    description: 'Make a response even if the exposure’s number says that the star is in another quadrant.',
  }),
});

export const vmmosscience = defineRecipe({
  name: 'vmmosscience',
  version: 3,
  summary: 'Extract the spectra of a VIMOS mask from one exposure or a stack',
  description:
    'Subtracts the sky, rejects cosmic rays, shifts the wavelengths onto the sky lines and extracts every object of every slit. Several exposures are rid of fringes, moved onto the first and stacked. A standard star gives a response, and a response gives fluxes. It takes the tags and parameter names of ESO’s recipe and writes its products, besides one table for each object.',
  keywords: ['VIMOS', 'ESO', 'mask', 'MOS', 'science', 'standard', 'sky', 'dither', 'fringes', 'response'],
  inputs: [
    {
      tag: 'MOS_SCIENCE',
      description: 'Exposures of one quadrant through one mask.',
      role: 'raw',
      required: true,
      group: 'exposure',
      multiple: true,
    },
    {
      tag: 'MOS_STANDARD',
      description: 'One exposure of a standard star.',
      role: 'raw',
      required: true,
      group: 'exposure',
    },
    { tag: 'MASTER_BIAS', description: 'From the recipe vmbias.', role: 'calibration', required: true },
    ...calibrationInputs([VIMOS]),
    optionalInput('CONFIG_TABLE', 'Defaults of parameters for this grism.'),
    optionalInput('SKY_LINE_CATALOG', 'Sky lines to align on, instead of the built-in ones.'),
    ...FLUX_INPUTS,
    optionalInput('MOS_SPECPHOT_TABLE', 'The response, from a standard star.'),
  ],
  parameters,
  products: scienceProducts([VIMOS]),
  quality: SCIENCE_QUALITY,
  example: 'slitworks run vmmosscience science.sof --out spectra',

  check(given, tags, explicit) {
    const exposures = tags.filter((tag) => EXPOSURES.includes(tag));
    return [...scienceProblems(given, exposures, tags, explicit), ...stackProblems(given, exposures.length)];
  },
  run: (context) => runScience(context, parameters, EXPOSURES),
});
