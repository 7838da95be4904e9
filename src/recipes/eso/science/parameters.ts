import { Type, type Static } from 'typebox';
import type { DitherOptions } from '../../../spectro/dither/stack-exposures.js';
import type { SkyMethod } from '../../../spectro/sky/extract-with-sky.js';
import { WAVELENGTH_PARAMETERS } from '../../products/spectrum-file.js';
import { idleParameters, rejectionProblems } from '../calibration/idle-parameters.js';

const SKY_ALIGNMENT = { minimum: -1, maximum: 2 };
const SKY_ALIGNMENT_TEXT = 'The degree of the shift of the wavelengths onto the sky lines; -1 for no shift.';

/** With the defaults of ESO's fors_science. */
export const SCIENCE_PARAMETERS = {
  skyalign: Type.Integer({ ...SKY_ALIGNMENT, default: -1, description: SKY_ALIGNMENT_TEXT }),
  flatfield: Type.Boolean({
    default: true,
    description: 'Divide by the normalised flat, which must then be an input.',
  }),
  skyglobal: Type.Boolean({
    default: false,
    description: 'Subtract one sky spectrum, made from all slits and scaled to each. Needs skylocal=false.',
  }),
  skymedian: Type.Boolean({
    default: false,
    description: 'Subtract each slit’s median at each wavelength, after the global sky if any. Needs skylocal=false.',
  }),
  skylocal: Type.Boolean({ default: true, description: 'Fit each slit’s own sky on the detector pixels.' }),
  cosmics: Type.Boolean({ default: false, description: 'Reject cosmic rays.' }),
  slit_margin: Type.Integer({
    default: 3,
    minimum: 0,
    maximum: 1000,
    description: 'Pixels left out at each end of a slit.',
  }),
  ext_radius: Type.Integer({
    default: 12,
    minimum: 1,
    maximum: 1000,
    description: 'The greatest distance from the trace that is extracted, in unbinned pixels.',
  }),
  cont_radius: Type.Integer({
    default: 0,
    minimum: 0,
    maximum: 10000,
    description:
      'Drop an object that has a neighbour within this many pixels times the neighbour’s brightness over its own.',
  }),
  ext_mode: Type.Integer({
    default: 1,
    minimum: 0,
    maximum: 1,
    description: '0 sums the aperture; 1 weights the pixels by the object’s profile (Horne 1986).',
  }),
  generate_idp: Type.Boolean({
    default: false,
    description: 'Also write each spectrum in the one-row layout of ESO’s archive.',
  }),
  ...WAVELENGTH_PARAMETERS,
};

/** What the VIMOS recipe changes, to default to the best methods, and adds. */
export const BEST_SCIENCE_PARAMETERS = {
  ...SCIENCE_PARAMETERS,
  skyalign: Type.Optional(
    Type.Integer({ ...SKY_ALIGNMENT, description: `${SKY_ALIGNMENT_TEXT} Unset: the degree that the lines call for.` }),
  ),
  cosmics: Type.Boolean({ default: true, description: 'Reject cosmic rays.' }),
  ext_radius: Type.Optional(
    Type.Integer({
      minimum: 1,
      maximum: 1000,
      description:
        'The greatest distance from the trace that is extracted, in unbinned pixels. Unset: the whole profile, or 1.6 FWHM for an aperture.',
    }),
  ),
  detection: Type.Number({
    default: 0,
    minimum: 0,
    description: 'Drop objects whose typical pixel on the trace has fewer adu. Objects are found by their S/N.',
  }),
  time_normalise: Type.Boolean({ default: true, description: 'Give the products of ESO’s layout in adu per second.' }),
};

export const DITHER_PARAMETERS = {
  stack_method: Type.Enum(['average', 'median', 'minmax', 'ksigma'], {
    default: 'average',
    description: 'How several exposures are combined.',
  }),
  minrejection: Type.Integer({
    default: 1,
    minimum: 0,
    maximum: 1000,
    description: 'Lowest values that minmax drops.',
  }),
  maxrejection: Type.Integer({
    default: 1,
    minimum: 0,
    maximum: 1000,
    description: 'Highest values that minmax drops.',
  }),
  klow: Type.Number({ default: 3, exclusiveMinimum: 0, description: 'Sigmas below the median at which ksigma clips.' }),
  khigh: Type.Number({
    default: 3,
    exclusiveMinimum: 0,
    description: 'Sigmas above the median at which ksigma clips.',
  }),
  kiter: Type.Integer({ default: 999, minimum: 0, maximum: 100000, description: 'The most rounds of clipping.' }),
  dither: Type.Boolean({ default: true, description: 'Move the exposures onto the first before stacking them.' }),
  alignment: Type.Enum(['integer', 'float'], {
    default: 'integer',
    description: 'Move exposures by whole pixels, or interpolate.',
  }),
  compute: Type.Boolean({
    default: false,
    description: 'Measure the offsets on the objects, instead of reading them from the headers.',
  }),
  fringing: Type.Boolean({ default: true, description: 'Remove the fringes that dithered exposures share.' }),
  offset: Type.Number({
    default: 3,
    exclusiveMinimum: 0,
    description: 'Pixels that two exposures must lie apart for one to show the other’s fringes.',
  }),
};

export type ScienceParameters = Omit<
  Static<Type.TObject<typeof BEST_SCIENCE_PARAMETERS>>,
  'detection' | 'time_normalise'
> & {
  detection?: number;
  time_normalise?: boolean;
  nonlinear_level?: number;
};
export type DitherParameters = Static<Type.TObject<typeof DITHER_PARAMETERS>>;
type SkyChoice = Pick<ScienceParameters, 'skylocal' | 'skyglobal' | 'skymedian'>;

export function skyMethodOf({ skylocal, skyglobal, skymedian }: SkyChoice): SkyMethod {
  if (skylocal) return 'local';
  if (skyglobal) return skymedian ? 'global-median' : 'global';
  return skymedian ? 'median' : 'none';
}

export function skyProblems(parameters: SkyChoice): string[] {
  return (['skyglobal', 'skymedian'] as const)
    .filter((name) => parameters.skylocal && parameters[name])
    .map((name) => `The parameters skylocal and ${name} exclude each other. Set skylocal=false to use ${name}.`);
}

export function stackOptionsOf(parameters: DitherParameters): DitherOptions {
  return {
    method: parameters.stack_method === 'average' ? 'mean' : parameters.stack_method,
    rejectLow: parameters.minrejection,
    rejectHigh: parameters.maxrejection,
    kappaLow: parameters.klow,
    kappaHigh: parameters.khigh,
    iterations: parameters.kiter,
    alignment: parameters.alignment,
  };
}

/** Parameters of a stack that contradict each other, or that were changed although they can have no effect. */
export function stackProblems(parameters: DitherParameters, exposures: number): string[] {
  const { stack_method: method, minrejection, maxrejection, dither, fringing } = parameters;
  const idle = (cause: string, ...names: string[]): string[] =>
    idleParameters(Type.Object(DITHER_PARAMETERS), parameters, names, cause);
  // A script may well pass the same settings for every observation, however many exposures it has.
  if (exposures < 2) return [];
  return [
    ...(method === 'minmax'
      ? rejectionProblems('minrejection and maxrejection', minrejection + maxrejection, exposures)
      : idle(`stack_method=${method}`, 'minrejection', 'maxrejection')),
    ...(method === 'ksigma' ? [] : idle(`stack_method=${method}`, 'klow', 'khigh', 'kiter')),
    ...(dither ? [] : idle('dither=false', 'alignment', 'compute', 'offset')),
    ...(fringing ? [] : idle('fringing=false', 'offset')),
  ];
}
