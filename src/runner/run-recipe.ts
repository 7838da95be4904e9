import { VERSION } from '../package-files.js';
import type { Product, Recipe, RecipeContext, RecipeResult } from '../recipes/recipe.js';
import type { Reason } from '../spectro/verdict.js';
import { tuneForPixelLoops } from './v8-tuning.js';
import { builtInReferences } from './reference-tables.js';

type Context = RecipeContext<Record<string, unknown>>;

/** `parameters` and `explicit` come from `resolveRequest`. */
export interface RecipeRun extends Pick<
  Context,
  'inputs' | 'parameters' | 'profile' | 'pool' | 'progress' | 'allocate' | 'write'
> {
  explicit: Iterable<string>;
  warnings?: readonly Reason[];
}

/** Holds a recipe to its declaration, so that no caller can be made to overwrite a product or to leave its folder. */
function checkProduct(recipe: Recipe, { name, tag }: Product, written: Set<string>): void {
  const fault = (text: string) => new Error(`The recipe ${recipe.name} wrote "${name}", ${text}.`);
  if (!recipe.products.some((product) => product.tag === tag)) throw fault(`but declares no product ${tag}`);
  if (/^\.{0,2}$|[/\\\0]/.test(name)) throw fault('which is no file name');
  if (written.has(name)) throw fault('a name that it had already used');
  written.add(name);
}

/** Runs one recipe in this thread. A `Refusal` passes through to the caller. */
export async function runRecipe(recipe: Recipe, run: RecipeRun): Promise<RecipeResult> {
  tuneForPixelLoops();
  const written = new Set<string>();
  return recipe.run({
    ...run,
    explicit: new Set(run.explicit),
    warnings: run.warnings ?? [],
    references: builtInReferences(),
    software: VERSION,
    async write(product) {
      checkProduct(recipe, product, written);
      await run.write(product);
    },
  });
}
