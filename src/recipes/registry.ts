import * as builtIn from './built-in.js';
import type { Recipe } from './recipe.js';
import { RecipeList } from './recipe-list.js';

const BUILT_IN = Object.values<Recipe>(builtIn).sort((a, b) => (a.name < b.name ? -1 : 1));

export type Registry = RecipeList;

/** The recipes that this process can run. */
export function createRegistry(recipes: readonly Recipe[] = BUILT_IN): Registry {
  return new RecipeList(recipes);
}
