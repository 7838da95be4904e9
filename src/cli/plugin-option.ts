import type { OptionDeclaration } from './command.js';

export const PLUGIN_OPTION: OptionDeclaration = {
  flags: '--plugin <PACKAGE|DIR>',
  description: 'Adds the recipes and profiles of an installed npm package or a folder, after SLITWORKS_PLUGINS.',
  repeatable: true,
};

/** Puts each `--plugin` into the environment, where threads find it too. */
export function applyPlugins({ plugin = [] }: { plugin?: readonly string[] }): void {
  if (plugin.length > 0) process.env.SLITWORKS_PLUGINS = [process.env.SLITWORKS_PLUGINS ?? '', ...plugin].join(',');
}
