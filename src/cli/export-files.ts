import { readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { checkLimit, resolveLimits } from '../formats/limits.js';
import { exportRecipe } from '../recipes/export.js';
import { InvalidRequest, resolveRequest } from '../recipes/parameters.js';
import type { RecipeInput } from '../recipes/recipe.js';
import { sha256 } from '../runner/output-folder.js';
import { runRecipe } from '../runner/run-recipe.js';
import { stageProducts } from '../runner/stage-products.js';
import { Refusal } from '../spectro/verdict.js';
import { EXIT, type ExitStatus, UsageError } from './command.js';
import type { ExportCall } from './commands/export.js';
import { printable } from './progress-bar.js';
import { refusalLines } from './reduction-text.js';

function inputOf(path: string): RecipeInput {
  const found = statSync(path, { throwIfNoEntry: false });
  if (!found?.isFile()) throw new UsageError(found ? `${path} is not a file.` : `There is no file ${path}.`);
  checkLimit(found.size, resolveLimits().fileBytes, 'bytes');
  return {
    tag: 'SPECTRUM',
    name: basename(path),
    sha256: sha256(readFileSync(path)),
    read: async () => readFileSync(path),
  };
}

function checkedRequest({ format, medium, frame, column, step }: ExportCall) {
  try {
    return resolveRequest(exportRecipe, { tags: ['SPECTRUM'], parameters: { format, medium, frame, column, step } });
  } catch (error) {
    throw error instanceof InvalidRequest ? new UsageError(error.message) : error;
  }
}

/** The work of the `export` command. */
export async function exportFiles(paths: readonly string[], call: ExportCall): Promise<ExitStatus> {
  const request = checkedRequest(call);
  const inputs = paths.map(inputOf);
  const { write, commit, discard } = stageProducts(call.out, paths);
  try {
    await runRecipe(exportRecipe, { ...request, inputs, progress() {}, write });
    for (const { name } of await commit()) process.stdout.write(`${printable(join(call.out, name))}\n`);
    return EXIT.done;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    process.stderr.write(`${printable(refusalLines([error.reason])[0])}\n`);
    return EXIT.refused;
  } finally {
    await discard();
  }
}
