import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { createThreadPool } from '../kernels/thread-pool.js';
import { recipeHelp } from '../recipes/help.js';
import { suggestion } from '../recipes/nearest-name.js';
import { InvalidRequest, resolveRequest } from '../recipes/parameters.js';
import type { Recipe, RecipeResult } from '../recipes/recipe.js';
import type { Registry } from '../recipes/registry.js';
import { hashedInput } from '../runner/hashed-input.js';
import { stageProducts, type StagedProduct } from '../runner/stage-products.js';
import { readSof, type SofFile } from '../runner/read-sof.js';
import { runRecipe } from '../runner/run-recipe.js';
import { Refusal } from '../spectro/verdict.js';
import { EXIT, type ExitStatus, UsageError } from './command.js';
import type { RunOptions } from './commands/run.js';
import { openRegistry } from './open-registry.js';
import { applyPlugins } from './plugin-option.js';
import { createProgressBar, type ProgressBar } from './progress-bar.js';
import { readInstrument, readStatedFacts } from './read-frame-options.js';
import { formatTable, refusalLines } from './reduction-text.js';

/** `--NAME=VALUE`, or `--NAME` alone for true. */
function splitWords(words: readonly string[]) {
  const parameters = words
    .filter((word) => word.startsWith('--'))
    .map((word) => {
      const [name, ...value] = word.slice(2).split('=');
      return [name, value.length > 0 ? value.join('=') : 'true'];
    });
  const plain = words.filter((word) => !word.startsWith('--'));
  if (plain.length !== 2) throw new UsageError('Give one recipe and one SOF, and parameters as --NAME=VALUE.');
  return { name: plain[0], sof: plain[1], parameters: Object.fromEntries(parameters) as Record<string, string> };
}

function findRecipe(registry: Registry, name: string): Recipe {
  const recipe = registry.find(name);
  if (recipe) return recipe;
  const names = registry.list().map((known) => known.name);
  throw new UsageError(
    `There is no recipe "${name}".${suggestion(name, names)} The valid ones are: ${names.join(', ')}.`,
  );
}

/** `run bias --help` asks about the recipe. The call need not be complete, so it is not parsed. */
export async function helpOnRecipe(words: readonly string[]): Promise<string | undefined> {
  const split = words.flatMap((word) => word.split(/(?<=^--plugin)=/));
  applyPlugins({ plugin: split.filter((word, i) => split[i - 1] === '--plugin' && !word.startsWith('-')) });
  const name = split.find((word, i) => !word.startsWith('-') && !/^--(?!help$|json$)[^=]+$/.test(split[i - 1] ?? ''));
  return name === undefined ? undefined : recipeHelp(findRecipe(await openRegistry(), name));
}

function checkedRequest(recipe: Recipe, files: readonly SofFile[], parameters: Record<string, string>) {
  try {
    return resolveRequest(recipe, { tags: files.map(({ tag }) => tag), parameters });
  } catch (error) {
    throw error instanceof InvalidRequest ? new UsageError(error.problems.join('\n'), recipeHelp(recipe)) : error;
  }
}

function show(
  result: RecipeResult,
  products: readonly StagedProduct[],
  { out, json }: RunOptions,
  bar: ProgressBar,
): void {
  const warnings = new Set(
    [result, ...products].flatMap(({ reasons }) => reasons.map(({ message }) => `Warning: ${message}`)),
  );
  [...warnings, ...refusalLines(result.refused)].forEach(bar.note);
  const listed = products.map((product) => ({ ...product, file: join(out, product.name) }));
  const rows = listed.map(({ tag, verdict, file }) => [tag, verdict, file]);
  process.stdout.write(
    json
      ? `${JSON.stringify({ ...result, products: listed }, null, 2)}\n`
      : formatTable([['Product', 'Verdict', 'File'], ...rows]),
  );
}

/** The work of the `run` command. Products take their names only once the recipe has succeeded. */
export async function runSof(words: readonly string[], options: RunOptions): Promise<ExitStatus> {
  const { name, sof, parameters } = splitWords(words);
  const recipe = findRecipe(await openRegistry(), name);
  const files = readSof(sof);
  const request = checkedRequest(recipe, files, parameters);
  const [profile, stated] = [await readInstrument(options), await readStatedFacts(options, files)];

  const [bar, pool] = [createProgressBar(), createThreadPool(availableParallelism())];
  const inputs = files.map(({ id, ...file }) => hashedInput({ ...file, overrides: stated.get(id) }, pool));
  const { allocate, write, commit, discard } = stageProducts(
    options.out,
    files.map(({ path }) => path),
  );
  try {
    const result = await runRecipe(recipe, {
      ...request,
      inputs,
      profile,
      pool,
      progress: bar.update,
      allocate,
      write,
    });
    const products = await commit();
    bar.clear();
    show(result, products, options, bar);
    return result.refused.length > 0 || result.verdict === 'refused' ? EXIT.refused : EXIT.done;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    refusalLines([error.reason]).forEach(bar.note);
    return EXIT.refused;
  } finally {
    await discard();
    bar.clear();
    pool.close();
  }
}
