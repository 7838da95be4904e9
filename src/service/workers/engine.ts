import { createHash } from 'node:crypto';
import { readdir, readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { entryFile, packageFile, VERSION } from '../../package-files.js';
import type { Recipe } from '../../recipes/recipe.js';
import { createRegistry, type Registry } from '../../recipes/registry.js';
import { pluginDigest } from '../../runner/plugins/digest.js';
import { type LoadedPlugins, loadPlugins } from '../../runner/plugins/load-plugins.js';

/** The built-in recipes, those that each module exports, and the plugins. A parent and its children load the same. */
export async function loadEngine(
  recipeModules: readonly string[],
  plugins: readonly string[],
): Promise<LoadedPlugins & { registry: Registry }> {
  const recipes = [...createRegistry().list()];
  for (const path of recipeModules) {
    const module = (await import(pathToFileURL(path).href)) as { recipes?: Recipe[] };
    if (!Array.isArray(module.recipes)) throw new Error(`${path} does not export a list named "recipes".`);
    recipes.push(...module.recipes);
  }
  const registry = createRegistry(recipes);
  return { registry, ...(await loadPlugins(plugins, registry)) };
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
export async function engineDigest(
  recipeModules: readonly string[],
  pluginFolders: readonly string[] = [],
): Promise<string> {
  const hash = createHash('sha256').update(VERSION);
  for (const path of [entryFile('task-child'), ...recipeModules, ...(await filesUnder(packageFile('data')))]) {
    hash.update(await readFile(path));
  }
  for (const folder of pluginFolders) hash.update(await pluginDigest(folder));
  return hash.digest('hex');
}
