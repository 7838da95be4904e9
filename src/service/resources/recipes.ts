import { suggestion } from '../../recipes/nearest-name.js';
import type { Recipe } from '../../recipes/recipe.js';
import type { Registry } from '../../recipes/registry.js';
import { Rejection, type RejectionKind } from '../errors.js';

export function requireRecipe(registry: Registry, name: string, kind: RejectionKind): Recipe {
  const recipe = registry.find(name);
  if (recipe) return recipe;
  const names = registry.list().map((known) => known.name);
  const message = `There is no recipe "${name}".${suggestion(name, names)} The valid ones are: ${names.join(', ')}.`;
  throw new Rejection(kind, 'recipe-not-found', message);
}
