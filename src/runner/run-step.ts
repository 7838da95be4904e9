import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { FitsError } from '../formats/index.js';
import { createThreadPool } from '../kernels/thread-pool.js';
import type { PlannedStep } from '../planner/plan.js';
import { productFile, type StepOutcome } from '../planner/report.js';
import { resolveRequest } from '../recipes/parameters.js';
import type { ProductDescription, RecipeInput } from '../recipes/recipe.js';
import { lookOf } from '../recipes/products/quick-look-tags.js';
import type { Registry } from '../recipes/registry.js';
import { Refusal } from '../spectro/verdict.js';
import { removeProduct, writeProduct } from './output-folder.js';
import { runRecipe, tryQuickLook } from './run-recipe.js';
import { tuneForPixelLoops } from './v8-tuning.js';
import type { Progress } from './worker-pool.js';

/** A file for a recipe, which may already be in memory. */
export interface FileInput extends Omit<RecipeInput, 'read'> {
  path: string;
  bytes?: Uint8Array;
}

export interface StepTask {
  step: PlannedStep;
  inputs: FileInput[];
  out: string;
  /** The cores that it may keep busy. */
  threads: number;
  /** False where `drawLooks` will add them. */
  quickLooks?: boolean;
}

export interface StepResult {
  outcome: StepOutcome;
  /** By product name. */
  hashes: Map<string, string>;
}

export function recipeInput({ path, bytes, ...input }: FileInput): RecipeInput {
  return { ...input, read: async () => bytes ?? readFileSync(path) };
}

export function outcomeOfError(error: unknown): StepOutcome {
  if (error instanceof Refusal || error instanceof FitsError) {
    return { status: 'refused', reason: { code: error.code, message: error.message } };
  }
  const text = error instanceof Error ? (process.env.SLITWORKS_DEBUG && error.stack) || error.message : String(error);
  return { status: 'failed', reason: { code: 'step-failed', message: text } };
}

/** Runs one step into its folder. A step that does not succeed leaves no product behind. */
export async function runStep(registry: Registry, task: StepTask, progress: Progress): Promise<StepResult> {
  const { step, inputs, out, threads } = task;
  const products: ProductDescription[] = [];
  const hashes = new Map<string, string>();
  const pool = threads > 1 ? createThreadPool(threads) : undefined;
  try {
    const recipe = registry.find(step.recipe);
    if (!recipe) throw new Error(`There is no recipe ${step.recipe}.`);
    const result = await runRecipe(recipe, {
      ...resolveRequest(recipe, { tags: inputs.map(({ tag }) => tag), parameters: step.parameters }),
      inputs: inputs.map(recipeInput),
      profile: step.profile,
      warnings: step.warnings,
      quickLooks: task.quickLooks,
      pool,
      progress,
      async write({ bytes, ...product }) {
        hashes.set(product.name, writeProduct(out, productFile(step.id, product.name), bytes));
        products.push(product);
      },
    });
    return { outcome: { status: 'succeeded', result, products }, hashes };
  } catch (error) {
    for (const { name } of products) removeProduct(out, productFile(step.id, name));
    return { outcome: outcomeOfError(error), hashes: new Map() };
  } finally {
    pool?.close();
  }
}

export interface LooksTask {
  step: string;
  products: readonly ProductDescription[];
  out: string;
}

/** Writes the quick looks of a step's products from their files, as the step would have, and describes them. */
export function drawLooks({ step, products, out }: LooksTask): ProductDescription[] {
  tuneForPixelLoops();
  return products
    .filter(({ tag }) => lookOf(tag))
    .flatMap(({ tag, name }) => tryQuickLook({ tag, name, bytes: readFileSync(join(out, productFile(step, name))) }))
    .filter((picture) => !products.some(({ name }) => name === picture.name))
    .map(({ bytes, ...picture }) => {
      writeProduct(out, productFile(step, picture.name), bytes);
      return picture;
    });
}
