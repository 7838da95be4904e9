import { Check } from 'typebox/schema';
import * as Type from 'typebox/type';
import { schemaProblems } from '../instruments/schema-problems.js';
import { describeRecipe } from './help.js';
import { parameterSchemas } from './parameter-schema.js';
import type { Recipe } from './recipe.js';

/** `slitworks run` takes these for itself, so no parameter of such a name could be set. */
const OPTIONS_OF_RUN = ['out', 'instrument', 'fact', 'facts', 'json', 'limit', 'plugin', 'help'];

const Text = Type.String({ minLength: 1 });
const Tag = Type.String({ pattern: '^[A-Z][A-Z0-9_]{0,63}$' });

const Declaration = Type.Object({
  name: Type.String({ pattern: '^[a-z][a-z0-9_-]{0,63}$' }),
  version: Type.Integer({ minimum: 0, maximum: 2 ** 31 - 1 }),
  summary: Type.String({ pattern: '^.+$' }),
  description: Text,
  keywords: Type.Array(Text),
  inputs: Type.Array(
    Type.Object({
      tag: Tag,
      description: Text,
      role: Type.Enum(['raw', 'calibration']),
      required: Type.Boolean(),
      group: Type.Optional(Text),
      multiple: Type.Optional(Type.Boolean()),
    }),
  ),
  parameters: Type.Object({
    type: Type.Literal('object'),
    properties: Type.Record(Type.String(), Type.Object({ description: Text })),
    required: Type.Optional(Type.Array(Text)),
  }),
  products: Type.Array(Type.Object({ tag: Tag, description: Text })),
  quality: Type.Record(Type.String(), Text),
  example: Text,
});

function parameterProblems(recipe: Recipe): string[] {
  const problems = [...parameterSchemas(recipe)].flatMap(([name, schema]) => {
    if (!/^[A-Za-z][\w.-]*$/.test(name) || OPTIONS_OF_RUN.includes(name)) return `no parameter may be named "${name}"`;
    const fits = schema.default === undefined || Check(schema, schema.default);
    return fits ? [] : `the default of "${name}" is not one of its valid values`;
  });
  // They would be resolved against the OpenAPI document, which all recipes share.
  if (/"\$(ref|id)":/.test(JSON.stringify(recipe.parameters))) problems.push('its parameters may hold no $ref or $id');
  return problems;
}

/** What keeps a value that no compiler has seen from serving as a recipe. */
export function declarationProblems(value: unknown): string[] {
  const recipe = value as Recipe;
  try {
    const problems = schemaProblems(Declaration, value);
    if (problems.length > 0) return problems;
    if (typeof recipe.run !== 'function') problems.push('run must be a function');
    if (!['function', 'undefined'].includes(typeof recipe.check)) problems.push('check must be a function');
    describeRecipe(recipe);
    return [...problems, ...parameterProblems(recipe)];
  } catch (error) {
    return [`its declaration cannot be read (${String(error)})`];
  }
}
