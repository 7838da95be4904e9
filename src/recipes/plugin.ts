import type { InstrumentProfile } from '../instruments/profile.js';
import type { Recipe } from './recipe.js';

/** What a plugin's main module exports, as its default or by these names. */
export interface Plugin {
  recipes?: readonly Recipe[];
  profiles?: readonly InstrumentProfile[];
}

export function definePlugin(plugin: Plugin): Plugin {
  return plugin;
}
