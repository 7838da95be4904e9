import { createRegistry, type Registry } from '../recipes/registry.js';
import { namedPlugins } from '../runner/plugins/names.js';

/** The built-in recipes and those of the operator's plugins, whose profiles are known from then on. */
export async function openRegistry(): Promise<Registry> {
  const [registry, names] = [createRegistry(), namedPlugins()];
  if (names.length === 0) return registry;
  const { loadPlugins } = await import('../runner/plugins/load-plugins.js');
  for (const problem of (await loadPlugins(names, registry)).problems) process.stderr.write(`Warning: ${problem}\n`);
  return registry;
}
