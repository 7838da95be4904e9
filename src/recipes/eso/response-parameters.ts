import { Type, type Static } from 'typebox';
import type { ResponseForm } from '../../spectro/flux/fit-curve.js';
import { parseRegions } from '../../spectro/flux/regions.js';
import type { StepContext } from '../steps/inputs.js';
import type { Configuration } from './configuration.js';

const FROM_TABLE = -2;
const OFF = -1;
/** For a caller who turns the spline off, and has no table to give a degree. */
const USUAL_DEGREE = 7;
const IGNORABLE = ['stellar_absorption', 'telluric', 'command_line'];

export const RESPONSE_PARAMETERS = {
  resp_fit_nknots: Type.Integer({
    default: FROM_TABLE,
    minimum: -2,
    maximum: 200,
    description:
      'Knots of the response’s spline, its ends included. 0 lets the data place them, -1 is no spline, and -2 reads the grism table, or else is 0.',
  }),
  resp_fit_degree: Type.Integer({
    default: FROM_TABLE,
    minimum: -2,
    maximum: 20,
    description:
      'Degree of the response’s polynomial. -1 is no polynomial, and -2 reads the grism table. With resp_fit_nknots also -1, the points are joined unsmoothed.',
  }),
  resp_ignore_mode: Type.String({
    default: IGNORABLE.join(),
    maxLength: 200,
    description: `What the response’s fit leaves out: any of ${IGNORABLE.join(', ')} (resp_ignore_points), with commas.`,
  }),
  resp_ignore_points: Type.String({
    default: '',
    maxLength: 2000,
    description: 'More wavelengths and ranges to leave out of the response’s fit, such as 4861,4500.0-4600.0.',
  }),
  resp_use_flat_sed: Type.Enum(['true', 'false', 'grism_table'], {
    default: 'grism_table',
    description: 'Whether the standard is divided by the flat’s spectrum before the response is fitted.',
  }),
};

/** VIMOS has this one too. */
export const RESPONSE_SHIFT_PARAMETER = {
  resp_shift: Type.Number({
    default: 0,
    minimum: -500,
    maximum: 500,
    description: 'Angstrom added to the standard’s wavelengths before the response is fitted.',
  }),
};

export type ResponseParameters = Static<Type.TObject<typeof RESPONSE_PARAMETERS>> & { resp_shift?: number };

/** `explicit` tells the caller's values from those that a table has filled in. */
export type ResponseContext = StepContext & { parameters: ResponseParameters; explicit?: ReadonlySet<string> };

export function ignoreModes({ resp_ignore_mode }: ResponseParameters): string[] {
  return resp_ignore_mode.split(/[\s,]+/).filter(Boolean);
}

/** For a recipe's `check`. */
export function checkResponseParameters(parameters: ResponseParameters): string[] {
  const { resp_fit_nknots: knots, resp_fit_degree: degree, resp_ignore_points: points } = parameters;
  const modes = ignoreModes(parameters);
  const problems = modes
    .filter((mode) => !IGNORABLE.includes(mode))
    .map((mode) => `resp_ignore_mode takes ${IGNORABLE.join(', ')}, not "${mode}".`);
  if (knots >= 0 && degree >= 0)
    problems.push('resp_fit_nknots and resp_fit_degree exclude each other: set one of them to -1.');
  if (knots === 1) problems.push('resp_fit_nknots cannot be 1: a spline has a knot at each end.');
  try {
    if (parseRegions(points).length > 0 && !modes.includes('command_line'))
      problems.push('resp_ignore_points has no effect unless resp_ignore_mode includes command_line.');
  } catch (error) {
    problems.push(`resp_ignore_points: ${(error as Error).message}`);
  }
  return problems;
}

/** A form that the caller asks for beats the table's, which beats a spline whose knots the data choose. */
export function responseForm({ parameters, explicit }: ResponseContext, configuration: Configuration): ResponseForm {
  const names = ['resp_fit_nknots', 'resp_fit_degree'] as const;
  const own = names.map((name) => (explicit?.has(name) === false ? FROM_TABLE : parameters[name]));
  if (own.every((value) => value === OFF)) return { kind: 'none' };
  const tabled = names.map((name, k) => (own[k] === FROM_TABLE ? (configuration.get(name) ?? OFF) : OFF));
  for (const [knots, degree] of [own, tabled]) {
    if (knots >= 0) return { kind: 'spline', knots: knots || undefined };
    if (degree >= 0) return { kind: 'polynomial', degree };
  }
  return own[0] === OFF ? { kind: 'polynomial', degree: USUAL_DEGREE } : { kind: 'spline' };
}
