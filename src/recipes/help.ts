import { formatHelp, type HelpPage, mentions } from './help-text.js';
import { describeValues, type ParameterSchema, parameterSchemas } from './parameter-schema.js';
import type { InputDeclaration, ProductDeclaration, Recipe } from './recipe.js';

/** A recipe's declaration as plain JSON. */
export interface RecipeDescription {
  name: string;
  version: number;
  summary: string;
  description: string;
  keywords: string[];
  inputs: InputDeclaration[];
  /** JSON Schema. */
  parameters: Record<string, unknown>;
  products: ProductDeclaration[];
  quality: Record<string, string>;
  example: string;
  help: string;
}

function inputText(input: InputDeclaration, all: readonly InputDeclaration[]): string {
  const others = all.filter((other) => other !== input && input.group && other.group === input.group);
  const unless = others.length > 0 ? ` unless ${others.map(({ tag }) => tag).join(' or ')} is given` : '';
  return `${input.description} ${input.required ? `Required${unless}` : 'Optional'}${input.multiple ? '; one or more' : ''}.`;
}

function parameterText(schema: ParameterSchema): string {
  const fallback = schema.default === undefined ? '' : `; default ${String(schema.default) || 'none'}`;
  return `${schema.description ?? ''} (${describeValues(schema)}${fallback})`.trim();
}

export function recipeHelpPage(recipe: Recipe): HelpPage {
  const quality = Object.entries(recipe.quality).map(([name, meaning]) => `${name}: ${meaning}`);
  return {
    summary: recipe.summary,
    syntax: [`slitworks run ${recipe.name} SOF --out OUT [--NAME=VALUE]...`],
    parameters: [
      ...recipe.inputs.map((input) => [input.tag, 'in', inputText(input, recipe.inputs)]),
      ...recipe.products.map(({ tag, description }) => [tag, 'out', description]),
    ],
    options: [...parameterSchemas(recipe)].map(([name, schema]) => [`--${name}`, 'in', parameterText(schema)]),
    keywords: recipe.keywords,
    notes: [
      ...recipe.description.split('\n\n'),
      ...(quality.length > 0 ? [`Quality figures. ${quality.join(' ')}`] : []),
    ],
    example: recipe.example,
  };
}

export const recipeHelp = (recipe: Recipe): string => formatHelp(recipeHelpPage(recipe));

export function describeRecipe(recipe: Recipe): RecipeDescription {
  const { name, version, summary, description, keywords, inputs, parameters, products, quality, example } = recipe;
  const declared = { name, version, summary, description, keywords, inputs, products, quality, example };
  const schema = { ...parameters, additionalProperties: false };
  return JSON.parse(JSON.stringify({ ...declared, parameters: schema, help: recipeHelp(recipe) }));
}

/** The recipes whose help holds the text, in any letter case. */
export function searchRecipes(recipes: readonly Recipe[], text: string): Recipe[] {
  return recipes.filter((recipe) => mentions(recipeHelp(recipe), text));
}
