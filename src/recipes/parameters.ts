import { Check } from 'typebox/schema';
import { suggestion } from './nearest-name.js';
import { describeValues, parameterSchemas, valueOfText } from './parameter-schema.js';
import type { InputDeclaration, Recipe } from './recipe.js';

/** A request that is wrong in itself, whatever the frames hold. Each problem is one sentence. */
export class InvalidRequest extends Error {
  override readonly name = 'InvalidRequest';

  constructor(readonly problems: string[]) {
    super(problems.join(' '));
  }
}

export interface ResolvedParameters {
  /** Every parameter that has a value, in the order of the declaration. */
  parameters: Record<string, unknown>;
  /** The names of those that the caller set. */
  explicit: string[];
}

export function unknownParameter(owner: string, name: string, valid: readonly string[]): string {
  const choices = valid.length > 0 ? `The valid ones are: ${valid.join(', ')}.` : 'It takes none.';
  return `${owner} has no parameter "${name}".${suggestion(name, valid)} ${choices}`;
}

/** Fills in defaults and lists what is wrong. A value may be given as text: "3", "true", "He,Ne". */
export function readParameters(
  recipe: Recipe,
  given: Readonly<Record<string, unknown>>,
): ResolvedParameters & { problems: string[] } {
  const schemas = parameterSchemas(recipe);
  const required: readonly string[] = recipe.parameters.required ?? [];
  const problems = Object.keys(given)
    .filter((name) => !schemas.has(name))
    .map((name) => unknownParameter(`The recipe ${recipe.name}`, name, [...schemas.keys()]));
  const parameters: Record<string, unknown> = {};
  const explicit: string[] = [];

  for (const [name, schema] of schemas) {
    const stated = given[name];
    const complaint = `The parameter "${name}" of ${recipe.name} must be ${describeValues(schema)}`;
    if (stated !== undefined) {
      parameters[name] = typeof stated === 'string' && !Check(schema, stated) ? valueOfText(stated, schema) : stated;
      explicit.push(name);
      if (!Check(schema, parameters[name])) problems.push(`${complaint}, not ${JSON.stringify(stated).slice(0, 80)}.`);
    } else if (schema.default !== undefined) parameters[name] = structuredClone(schema.default);
    else if (required.includes(name)) problems.push(`${complaint}, and has no default.`);
  }
  return { parameters, explicit, problems };
}

function tagProblems({ name, inputs }: Recipe, tags: readonly string[]): string[] {
  const valid = inputs.map(({ tag }) => tag);
  const problems = tags
    .filter((tag) => !valid.includes(tag))
    .map(
      (tag) =>
        `The recipe ${name} takes no input tagged "${tag}".${suggestion(tag, valid)} The valid tags are: ${valid.join(', ')}.`,
    );
  const alternatives = (input: InputDeclaration) =>
    inputs.filter((other) => other === input || (input.group && other.group === input.group)).map(({ tag }) => tag);

  for (const input of inputs) {
    const choices = alternatives(input);
    const count = tags.filter((tag) => choices.includes(tag)).length;
    const tagged = `tagged ${choices.join(' or ')}`;
    if (count === 0 && input.required) problems.push(`The recipe ${name} needs an input ${tagged}.`);
    if (count > 1 && !input.multiple && tags.includes(input.tag)) {
      problems.push(`The recipe ${name} takes one input ${tagged}, not ${count}.`);
    }
  }
  return [...new Set(problems)];
}

/** Checks a whole request before any work. Throws an `InvalidRequest` that names every problem. */
export function resolveRequest(
  recipe: Recipe,
  request: { tags: readonly string[]; parameters?: Readonly<Record<string, unknown>> },
): ResolvedParameters {
  const { parameters, explicit, problems } = readParameters(recipe, request.parameters ?? {});
  problems.push(...tagProblems(recipe, request.tags));
  if (problems.length === 0) problems.push(...(recipe.check?.(parameters, request.tags, new Set(explicit)) ?? []));
  if (problems.length > 0) throw new InvalidRequest(problems);
  return { parameters, explicit };
}
