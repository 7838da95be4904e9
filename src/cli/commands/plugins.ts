import { formatRows } from '../../recipes/help-text.js';
import { defineCommand, EXIT } from '../command.js';
import { PLUGIN_OPTION } from '../plugin-option.js';

export const plugins = defineCommand<{ json?: boolean }>({
  name: 'plugins',
  summary: 'Check the plugins, and list the recipes and instrument profiles that each adds.',
  arguments: [],
  options: [PLUGIN_OPTION, { flags: '--json', description: 'Print the plugins and their problems as JSON.' }],
  keywords: ['extension', 'npm package', 'registry', 'recipe-dir'],
  notes: [
    'A plugin, recipe or profile that is broken, or whose name is taken, is left out with its cause. The exit status is then 3.',
    'A plugin is a program that runs with your rights. Name only those that you trust.',
  ],
  example: 'slitworks plugins --plugin ./my-plugin',
  async run(_, { json }) {
    const { createRegistry } = await import('../../recipes/registry.js');
    const { loadPlugins } = await import('../../runner/plugins/load-plugins.js');
    const { namedPlugins } = await import('../../runner/plugins/names.js');
    const { plugins: loaded, problems } = await loadPlugins(namedPlugins(), createRegistry());
    const listed = loaded.map(({ name, version, folder, recipes, profiles }) => ({
      ...{ name, version, folder },
      recipes: recipes.map(({ name, summary }) => ({ name, summary })),
      profiles: profiles.map(({ name, description }) => ({ name, description })),
    }));
    const texts = listed.map(({ name, version, folder, recipes, profiles }) => {
      const rows = [
        ...recipes.map((recipe) => ['recipe', recipe.name, recipe.summary]),
        ...profiles.map((profile) => ['profile', profile.name, profile.description ?? '']),
      ];
      return `${version ? `${name} ${version}` : name} in ${folder}\n${formatRows(rows)}\n`;
    });
    process.stdout.write(json ? `${JSON.stringify({ plugins: listed, problems }, null, 2)}\n` : texts.join('\n'));
    for (const problem of problems) process.stderr.write(`${problem}\n`);
    if (listed.length + problems.length === 0)
      process.stderr.write('No plugin is named by --plugin or SLITWORKS_PLUGINS.\n');
    return problems.length > 0 ? EXIT.refused : EXIT.done;
  },
});
