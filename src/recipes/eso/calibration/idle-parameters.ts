import type { TObject } from 'typebox';
import type { ParameterSchema } from '../../parameter-schema.js';

/**
 * For a recipe's `check`: the named parameters that were moved from their defaults although `cause` leaves them
 * without effect. Scripts that spell out every default pass.
 */
export function idleParameters(
  schema: TObject,
  parameters: Readonly<Record<string, unknown>>,
  names: readonly string[],
  cause: string,
): string[] {
  return names
    .filter((name) => parameters[name] !== (schema.properties[name] as ParameterSchema).default)
    .map((name) => `The parameter ${name} has no effect with ${cause}.`);
}

/** For a recipe's `check`: a minmax stack must keep a frame. */
export function rejectionProblems(names: string, rejected: number, frames: number): string[] {
  return rejected < frames ? [] : [`${names} leave none of the ${frames} frames.`];
}
