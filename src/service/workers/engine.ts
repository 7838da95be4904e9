import { createHash } from 'node:crypto';
import { readdir, readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { entryFile, packageFile, VERSION } from '../../package-files.js';
import type { Recipe } from '../../recipes/recipe.js';
import { createRegistry, type Registry } from '../../recipes/registry.js';

/** The built-in recipes, and those that each module exports as `recipes`. A parent and its children load the same. */
export async function loadRegistry(recipeModules: readonly string[]): Promise<Registry> {
  const recipes = [...createRegistry().list()];
  for (const path of recipeModules) {
    const module = (await import(pathToFileURL(path).href)) as { recipes?: Recipe[] };
    if (!Array.isArray(module.recipes)) throw new Error(`${path} does not export a list named "recipes".`);
    recipes.push(...module.recipes);
  }
  return createRegistry(recipes);
}

async function filesUnder(folder: string): Promise<string[]> {
  const paths = (await readdir(folder, { recursive: true })).sort().map((path) => join(folder, path));
  const stats = await Promise.all(paths.map((path) => stat(path)));
  return paths.filter((_, index) => stats[index].isFile());
}

/**
 * A hash of the code and reference tables that make products, so that no result of another build is taken from the
 * cache. The child's entry file stands for all its code, since the chunks that it imports are named by their hashes.
 */
export async function engineDigest(recipeModules: readonly string[]): Promise<string> {
  const hash = createHash('sha256').update(VERSION);
  for (const path of [entryFile('task-child'), ...recipeModules, ...(await filesUnder(packageFile('data')))]) {
    hash.update(await readFile(path));
  }
  return hash.digest('hex');
}
