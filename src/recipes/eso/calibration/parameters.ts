import { Type, type Static } from 'typebox';
import type { SmoothFlatOptions } from '../../../spectro/flat/smooth-flat.js';

const NUMBER = String.raw`\s*\d+(\.\d*)?\s*`;
const LINE_SET = String.raw`\s*(standard|extended)\s*`;

export const RANGE_PARAMETERS = {
  startwavelength: Type.Number({
    default: 0,
    minimum: 0,
    maximum: 20000,
    description: 'The shortest wavelength to use, in Angstrom. 0: as far as the solution holds.',
  }),
  endwavelength: Type.Number({
    default: 0,
    minimum: 0,
    maximum: 20000,
    description: 'The longest wavelength to use, in Angstrom. 0: as far as the solution holds.',
  }),
};

export function rangeProblems(range: { startwavelength: number; endwavelength: number }): string[] {
  const { startwavelength: start, endwavelength: end } = range;
  return end > 0 && start >= end ? [`startwavelength (${start}) must be below endwavelength (${end}).`] : [];
}

export function modeParameter(fallback: number, description: string): Type.TInteger {
  return Type.Integer({ default: fallback, minimum: 0, maximum: 2, description });
}

export const MASK_MODE =
  'The wavelength solution of a mask: 0 for each row, 1 for each slit, 2 from one model of the field.';
export const LONG_SLIT_MODE =
  'The wavelength solution of a long slit: 0 for each row that shows lines, 1 for each row with the gaps filled, 2 one smooth model.';

const optionalInteger = (maximum: number, description: string) =>
  Type.Optional(Type.Integer({ minimum: -1, maximum, description }));

/** What vmmoscalib and fors_calib name alike. */
export const CALIBRATION_PARAMETERS = {
  dispersion: Type.Number({
    default: 0,
    minimum: 0,
    maximum: 100,
    description: 'Angstrom per unbinned pixel: a hint for the search, and the step of rectified images. 0: measured.',
  }),
  peakdetection: Type.Number({
    default: 0,
    minimum: 0,
    description: 'The least height in adu of an arc line that locates a slit or is listed by row. 0: set by the noise.',
  }),
  wdegree: Type.Integer({
    default: 0,
    minimum: 0,
    maximum: 7,
    description: 'The degree of the dispersion polynomial. 0: chosen by the data.',
  }),
  wradius: Type.Number({
    default: 4,
    minimum: 0,
    maximum: 100,
    description:
      'How far from its expected place a line is looked for, in pixels, in a slit and in each of its rows. 0: as usual.',
  }),
  wreject: Type.Number({
    default: 1,
    exclusiveMinimum: 0,
    maximum: 100,
    description: 'Lines further than this many pixels from the fit are left out of it.',
  }),
  ignore_lines: Type.String({
    default: '',
    pattern: `^(${NUMBER}(,${NUMBER})*)?$`,
    description: 'Wavelengths, separated by commas. The catalog line nearest to each is left out.',
  }),
  used_linesets: Type.String({
    default: 'standard',
    pattern: `^${LINE_SET}(,${LINE_SET})*$`,
    description: 'The sets of the line catalog to use, by its column LINE_SET: standard, extended, or both.',
  }),
  cdegree: Type.Integer({
    default: 0,
    minimum: -1,
    maximum: 5,
    description: 'The degree of the slit edges. 0 or -1: chosen by the data.',
  }),
  cmode: modeParameter(1, 'Slit edges: 0 each as traced, 1 with lost ones from a model of the field, 2 all from it.'),
  ...RANGE_PARAMETERS,
  slit_ident: Type.Boolean({ default: true, description: 'Match the slits to the mask, and give them its IDs.' }),
  s_degree: optionalInteger(
    12,
    'The degree of a polynomial that smooths the flat along the slit; -1 for none. With this and the next four unset, the flat is modelled instead of smoothed, and adds less noise.',
  ),
  sradius: optionalInteger(500, 'The radius of a running median along the slit, used without s_degree; -1 for none.'),
  d_nknots: optionalInteger(2000, 'The knots of a spline that smooths the flat along the dispersion; -1 for none.'),
  dradius: optionalInteger(
    500,
    'The radius of a running median along the dispersion, used without d_nknots; -1 for none. Unset: 10.',
  ),
  fit_threshold: Type.Optional(
    Type.Number({
      minimum: 0,
      exclusiveMaximum: 1,
      description: 'Where the lamp is below this share of its peak, a smoothed flat is 1. Unset: 0.01.',
    }),
  ),
};

export type CalibrationParameters = Static<Type.TObject<typeof CALIBRATION_PARAMETERS>>;

export interface FlatSmoothing {
  degree: number;
  spatialRadius: number;
  knots: number;
  spectralRadius: number;
  threshold: number;
}

export const DEFAULT_RADIUS = 10;

/** ESO's parameters, in which a negative number turns a method off and a fit goes before a median. */
export function smoothingOptions(settings: FlatSmoothing): SmoothFlatOptions {
  const { degree, spatialRadius, knots, spectralRadius, threshold } = settings;
  return {
    spatial: degree >= 0 ? { degree } : spatialRadius > 0 ? { radius: spatialRadius } : undefined,
    spectral: knots > 0 ? { knots } : spectralRadius >= 0 ? { radius: spectralRadius } : undefined,
    threshold,
  };
}

/** Undefined if no parameter asks for a smoothed flat. */
export function smoothingOf(parameters: CalibrationParameters): SmoothFlatOptions | undefined {
  const { s_degree, sradius, d_nknots, dradius, fit_threshold } = parameters;
  if ([s_degree, sradius, d_nknots, dradius, fit_threshold].every((value) => value === undefined)) return undefined;
  return smoothingOptions({
    degree: s_degree ?? -1,
    spatialRadius: sradius ?? -1,
    knots: d_nknots ?? -1,
    spectralRadius: dradius ?? DEFAULT_RADIUS,
    threshold: fit_threshold ?? 0.01,
  });
}

/** A radius of its own beside a fit along the same axis. ESO's default radius passes. */
export function rivalMethods(fit: string, fitted: boolean, name: string, radius = -1): string[] {
  return fitted && radius > 0 && radius !== DEFAULT_RADIUS
    ? [`${fit} and ${name} are two ways to smooth the flat along one axis. Give one of them.`]
    : [];
}

export function calibrationParameterProblems(parameters: CalibrationParameters, tags: readonly string[]): string[] {
  const { s_degree = -1, sradius, d_nknots = -1, dradius, used_linesets } = parameters;
  const hasCatalog = tags.includes('LINE_CATALOG') || tags.includes('MASTER_LINECAT');
  return [
    ...rangeProblems(parameters),
    ...rivalMethods('s_degree', s_degree >= 0, 'sradius', sradius),
    ...rivalMethods('d_nknots', d_nknots > 0, 'dradius', dradius),
    ...(used_linesets !== 'standard' && !hasCatalog ? ['used_linesets needs a line catalog among the inputs.'] : []),
  ];
}
