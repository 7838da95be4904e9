import { tmpdir } from 'node:os';
import { VERSION } from '../package-files.js';
import type { Product, Recipe, RecipeContext, RecipeResult } from '../recipes/recipe.js';
import { quickLookOf } from '../report/quick-look.js';
import type { Reason } from '../spectro/verdict.js';
import { tuneForPixelLoops } from './v8-tuning.js';
import { builtInReferences } from './reference-tables.js';
import { scratchFile } from './scratch-file.js';

type Context = RecipeContext<Record<string, unknown>>;

/** `parameters` and `explicit` come from `resolveRequest`. */
export interface RecipeRun extends Pick<
  Context,
  'inputs' | 'parameters' | 'profile' | 'pool' | 'progress' | 'allocate' | 'write'
> {
  explicit: Iterable<string>;
  warnings?: readonly Reason[];
  /** Default: true. */
  quickLooks?: boolean;
  /** Default: the system's temporary folder. */
  scratchFolder?: string;
}

/** Holds a recipe to its declaration, so that no caller can be made to overwrite a product or to leave its folder. */
function checkProduct(recipe: Recipe, { name, tag }: Product, written: Set<string>): void {
  const fault = (text: string) => new Error(`The recipe ${recipe.name} wrote "${name}", ${text}.`);
  if (!recipe.products.some((product) => product.tag === tag)) throw fault(`but declares no product ${tag}`);
  if (/^\.{0,2}$|[/\\\0]/.test(name)) throw fault('which is no file name');
  if (written.has(name)) throw fault('a name that it had already used');
  written.add(name);
}

/** A picture that cannot be drawn is not worth the loss of its product. */
export function tryQuickLook(product: Pick<Product, 'tag' | 'name' | 'bytes'>): Product[] {
  try {
    const picture = quickLookOf(product);
    return picture ? [picture] : [];
  } catch (error) {
    if (process.env.SLITWORKS_DEBUG) console.error(`No quick look of ${product.name}:`, error);
    return [];
  }
}

/** Runs one recipe in this thread, and writes the quick looks after its products. A `Refusal` passes through to the caller. */
export async function runRecipe(recipe: Recipe, run: RecipeRun): Promise<RecipeResult> {
  tuneForPixelLoops();
  const written = new Set<string>();
  const pictures: Product[] = [];
  const scratch = scratchFile(run.scratchFolder ?? tmpdir());
  const context: Context = {
    ...run,
    scratch,
    explicit: new Set(run.explicit),
    warnings: run.warnings ?? [],
    references: builtInReferences(),
    software: VERSION,
    async write(product) {
      checkProduct(recipe, product, written);
      // Its bytes may be overwritten once they are written.
      if (run.quickLooks ?? true) pictures.push(...tryQuickLook(product));
      await run.write(product);
    },
  };
  let result: RecipeResult;
  try {
    result = await recipe.run(context);
  } finally {
    scratch.close();
  }
  for (const picture of pictures) if (!written.has(picture.name)) await run.write(picture);
  return result;
}
