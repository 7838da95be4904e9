import type { InstrumentProfile } from '../../instruments/profile.js';
import { PROFILE_NAMES, resolveProfile, setAddedProfiles } from '../../instruments/profiles.js';
import { declarationProblems } from '../../recipes/declaration-problems.js';
import type { Recipe } from '../../recipes/recipe.js';
import type { Registry } from '../../recipes/registry.js';
import { importPlugin } from './import-plugin.js';
import { locatePlugin, type PluginLocation } from './locate.js';

export interface LoadedPlugin extends PluginLocation {
  recipes: Recipe[];
  profiles: InstrumentProfile[];
}

export interface LoadedPlugins {
  plugins: LoadedPlugin[];
  /** A sentence for each plugin, recipe or profile that was left out. */
  problems: string[];
}

const causeOf = (error: unknown) => (error instanceof Error ? error.message : String(error)).replace(/\.$/, '');

async function offersOf({ entry }: PluginLocation): Promise<Record<'recipes' | 'profiles', unknown[]>> {
  const { recipes = [], profiles = [] } = await importPlugin(entry);
  if (!Array.isArray(recipes) || !Array.isArray(profiles) || recipes.length + profiles.length === 0) {
    throw new Error(`${entry} must export a list named "recipes" or "profiles"`);
  }
  return { recipes, profiles };
}

/** Makes a missing result the recipe's own failure, not an obscure one of its caller. */
function withCheckedResult(recipe: Recipe): Recipe {
  return {
    ...recipe,
    async run(context) {
      const result = await recipe.run(context);
      if (result?.verdict && result.quality && Array.isArray(result.reasons) && Array.isArray(result.refused)) {
        return result;
      }
      throw new Error(`The recipe ${recipe.name} must return its verdict, reasons, quality and refused.`);
    },
  };
}

function checkedRecipe(offer: unknown, registry: Registry, plugins: readonly LoadedPlugin[]): Recipe {
  const problems = declarationProblems(offer);
  if (problems.length > 0) throw new Error(problems.join('; '));
  const taken = registry.find((offer as Recipe).name);
  if (!taken) return withCheckedResult(offer as Recipe);
  const owner = plugins.find(({ recipes }) => recipes.includes(taken));
  throw new Error(`${owner?.name ?? 'slitworks'} already has one of that name`);
}

function checkedProfile(offer: unknown, plugins: readonly LoadedPlugin[]): InstrumentProfile {
  if (typeof offer === 'string') throw new Error('it is a name, not a profile');
  const profile = resolveProfile(offer);
  const isSame = (name: string) => name.toLowerCase() === profile.name.toLowerCase();
  const owner = PROFILE_NAMES.some(isSame)
    ? 'slitworks'
    : plugins.find(({ profiles }) => profiles.some(({ name }) => isSame(name)))?.name;
  if (owner) throw new Error(`${owner} already has one of that name`);
  return profile;
}

/**
 * Appends the plugins' recipes to a registry, and makes their profiles known to this thread. What is broken, or comes
 * second to a name, is left out. Every thread and process that loads the same plugins gets the same result.
 */
export async function loadPlugins(names: readonly string[], registry: Registry): Promise<LoadedPlugins> {
  const plugins: LoadedPlugin[] = [];
  const problems: string[] = [];

  async function load(location: PluginLocation): Promise<void> {
    if (plugins.some(({ folder }) => folder === location.folder)) return;
    const offers = await offersOf(location);
    const plugin: LoadedPlugin = { ...location, recipes: [], profiles: [] };
    plugins.push(plugin);
    const takeEach = (kind: string, offered: unknown[], take: (offer: unknown) => void) =>
      offered.forEach((offer, index) => {
        try {
          take(offer);
        } catch (error) {
          const name = (offer as { name?: unknown } | null)?.name;
          const which = typeof name === 'string' ? `"${name}"` : `number ${index + 1}`;
          problems.push(`The ${kind} ${which} of the plugin ${plugin.name} was left out: ${causeOf(error)}.`);
        }
      });
    takeEach('recipe', offers.recipes, (offer) => {
      const recipe = checkedRecipe(offer, registry, plugins);
      registry.append(recipe);
      plugin.recipes.push(recipe);
    });
    takeEach('profile', offers.profiles, (offer) => plugin.profiles.push(checkedProfile(offer, plugins)));
  }

  for (const name of names) {
    try {
      await load(locatePlugin(name));
    } catch (error) {
      problems.push(`The plugin ${name} was left out: ${causeOf(error)}.`);
    }
  }
  if (names.length > 0) setAddedProfiles(plugins.flatMap(({ profiles }) => profiles));
  return { plugins, problems };
}
