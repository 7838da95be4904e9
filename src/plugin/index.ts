// What the author of a plugin imports, as `slitworks/plugin`: see docs/plugins.md.
export * as Type from 'typebox/type';
export type { Static } from 'typebox/type';
export type { InstrumentProfile } from '../instruments/profile.js';
export { definePlugin, type Plugin } from '../recipes/plugin.js';
export { fitsProduct } from '../recipes/products/product-file.js';
export {
  defineRecipe,
  type InputDeclaration,
  type Product,
  type ProductDeclaration,
  type Recipe,
  type RecipeContext,
  type RecipeInput,
  type RecipeResult,
} from '../recipes/recipe.js';
export { RecipeList } from '../recipes/recipe-list.js';
export { loadRawFrames } from '../recipes/steps/raw-frame.js';
export { judge, type Reason, Refusal } from '../spectro/verdict.js';
