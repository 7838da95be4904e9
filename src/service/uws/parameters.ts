// UWS knows a job's request as a flat list of names and texts.
import { parameterSchemas } from '../../recipes/parameter-schema.js';
import { InvalidRequest, readParameters } from '../../recipes/parameters.js';
import type { Registry } from '../../recipes/registry.js';
import type { JobRequest } from '../resources/job-submission.js';
import { requireRecipe } from '../resources/recipes.js';

export type Parameter = readonly [name: string, value: string];

/** A client of TAP, such as pyvo, sends these with every job, and its one argument as QUERY. */
const TAP_NAMES = ['REQUEST', 'LANG'];
const OWN_NAMES = ['RECIPE', 'QUERY', 'INPUT', 'INSTRUMENT'];

function inputOf(text: string): JobRequest['inputs'][number] {
  const [, tag, id] = /^(\w+):([\w-]{1,64})$/.exec(text) ?? [];
  if (id) return { id, tag };
  throw new InvalidRequest([
    `An INPUT is a tag and an id, as in BIAS:frm_..., not ${JSON.stringify(text.slice(0, 80))}.`,
  ]);
}

/** Names match in any case. What is given replaces what `before` has under that name. */
export function requestOf(registry: Registry, given: readonly Parameter[], before?: JobRequest): JobRequest {
  const values = (...names: string[]) =>
    given.filter(([name]) => names.includes(name.toUpperCase())).map(([, text]) => text);
  const name = values('RECIPE', 'QUERY').at(-1) ?? before?.recipe;
  if (name === undefined) throw new InvalidRequest(['A job needs the parameter RECIPE.']);
  const recipe = requireRecipe(registry, name, 'invalid');

  const spellings = new Map([...parameterSchemas(recipe).keys()].map((known) => [known.toUpperCase(), known]));
  const stated = given
    .filter(([key]) => ![...OWN_NAMES, ...TAP_NAMES].includes(key.toUpperCase()))
    .map(([key, text]) => [spellings.get(key.toUpperCase()) ?? key, text]);
  const parameters = { ...(name === before?.recipe ? before.parameters : {}), ...Object.fromEntries(stated) };
  // What is only missing may still come before the job is run.
  const missing = readParameters(recipe, {}).problems;
  const problems = readParameters(recipe, parameters).problems.filter((problem) => !missing.includes(problem));
  if (problems.length > 0) throw new InvalidRequest(problems);

  const inputs = values('INPUT').flatMap((text) =>
    text
      .split(/[\s,]+/)
      .filter(Boolean)
      .map(inputOf),
  );
  return {
    recipe: name,
    inputs: inputs.length > 0 ? inputs : (before?.inputs ?? []),
    parameters,
    instrument: values('INSTRUMENT').at(-1) ?? before?.instrument,
  };
}

export function parametersOf({ recipe, inputs, instrument, parameters = {} }: JobRequest): Parameter[] {
  const all = [
    ['recipe', recipe],
    ...inputs.map(({ tag, id }) => ['input', `${tag}:${id}`]),
    ['instrument', instrument],
    ...Object.entries(parameters),
  ];
  return all
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => [String(name), typeof value === 'string' ? value : JSON.stringify(value)]);
}
