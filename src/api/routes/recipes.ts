import { Type } from 'typebox';
import { describeRecipe, searchRecipes } from '../../recipes/help.js';
import { requireRecipe } from '../../service/resources/recipes.js';
import type { Api } from '../api.js';
import { operation, pageOf, strict, text } from '../schemas/common.js';
import { Recipe } from '../schemas/recipes.js';

const about = operation('recipes');

export function recipeRoutes(app: Api): void {
  app.get(
    '/recipes',
    {
      schema: {
        ...about('listRecipes', 'List recipes'),
        querystring: strict({ search: Type.Optional(text('Words in the help.')) }),
        response: { 200: pageOf(Recipe) },
      },
    },
    ({ project, query }) => ({
      items: searchRecipes(project.registry.list(), query.search ?? '').map(describeRecipe),
      next: null,
    }),
  );

  app.get(
    '/recipes/:name',
    {
      schema: {
        ...about('getRecipe', 'Inputs, parameters, products and help'),
        params: strict({ name: Type.String() }),
        response: { 200: Recipe },
      },
    },
    ({ project, params }) => describeRecipe(requireRecipe(project.registry, params.name, 'not-found')),
  );
}
