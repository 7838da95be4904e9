import { FitsError, readFits, type Hdu } from '../../formats/index.js';
import { Refusal } from '../../spectro/verdict.js';
import type { RecipeContext, RecipeInput } from '../recipe.js';

/** What the steps that recipes share need of a context. */
export type StepContext = Omit<RecipeContext<object>, 'explicit'>;

export function inputsTagged({ inputs }: Pick<StepContext, 'inputs'>, ...tags: string[]): RecipeInput[] {
  return inputs.filter(({ tag }) => tags.includes(tag));
}

/** Opens an input and takes from it what `use` does. A damaged file is refused by name. */
export async function withFits<T>(
  input: Pick<RecipeInput, 'name' | 'read'>,
  { pool }: Pick<StepContext, 'pool'>,
  use: (hdus: Hdu[]) => T,
): Promise<T> {
  try {
    return use(readFits(await input.read(), { pool }));
  } catch (error) {
    if (error instanceof FitsError) throw new Refusal(`fits-${error.code}`, `${input.name}: ${error.message}`);
    if (error instanceof Refusal) throw new Refusal(error.code, `${input.name}: ${error.message}`);
    throw error;
  }
}
