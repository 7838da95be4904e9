import { parameterSchemas } from '../recipes/parameter-schema.js';
import { InvalidRequest, readParameters, unknownParameter } from '../recipes/parameters.js';
import type { Recipe } from '../recipes/recipe.js';

/**
 * Hands `NAME` to every recipe that has the parameter, and `recipe.NAME` to that one, where it wins.
 * Gives the typed values by recipe, or throws an `InvalidRequest`.
 */
export function shareParameters(
  recipes: readonly Recipe[],
  given: Readonly<Record<string, unknown>>,
): Map<string, Record<string, unknown>> {
  const problems: string[] = [];
  const shared = new Map<string, Record<string, unknown>>();
  const namesOf = (recipe: Recipe) => [...parameterSchemas(recipe).keys()];

  for (const key of Object.keys(given)) {
    const owner = recipes.find(({ name }) => key.startsWith(`${name}.`));
    const name = owner ? key.slice(owner.name.length + 1) : key;
    const valid = [...new Set((owner ? [owner] : recipes).flatMap(namesOf))];
    if (!valid.includes(name))
      problems.push(unknownParameter(owner ? `The recipe ${owner.name}` : 'The reduction', name, valid));
  }
  for (const recipe of recipes) {
    const stated = namesOf(recipe).map((name) => [name, given[`${recipe.name}.${name}`] ?? given[name]]);
    const read = readParameters(recipe, Object.fromEntries(stated));
    problems.push(...read.problems);
    shared.set(recipe.name, Object.fromEntries(read.explicit.map((name) => [name, read.parameters[name]])));
  }
  if (problems.length > 0) throw new InvalidRequest(problems);
  return shared;
}
