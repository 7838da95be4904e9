import { suggestion } from '../../recipes/nearest-name.js';
import { defineCommand, EXIT, UsageError } from '../command.js';
import { commandHelp, overview } from '../command-help.js';
import { PLUGIN_OPTION } from '../plugin-option.js';

async function helpOn(name: string | undefined): Promise<string> {
  const { COMMANDS } = await import('../commands.js');
  if (name === undefined) return overview(COMMANDS);
  const registry = await (await import('../open-registry.js')).openRegistry();
  const { recipeHelp } = await import('../../recipes/help.js');
  const [command, recipe] = [COMMANDS.find((candidate) => candidate.name === name), registry.find(name)];
  if (command && recipe) return `${commandHelp(command)}\nThe recipe of the same name:\n\n${recipeHelp(recipe)}`;
  if (command) return commandHelp(command);
  if (recipe) return recipeHelp(recipe);
  const names = [...COMMANDS, ...registry].map((entry) => entry.name);
  throw new UsageError(`There is no command or recipe "${name}".${suggestion(name, names)}`, overview(COMMANDS));
}

export const help = defineCommand({
  name: 'help',
  summary: 'Explain a command or a recipe.',
  arguments: [{ syntax: '[NAME]', direction: 'in', description: 'Without a name, the commands are listed.' }],
  options: [PLUGIN_OPTION],
  keywords: ['manual', 'usage', 'documentation'],
  notes: [
    'Where a command and a recipe share a name, both are explained. "slitworks COMMAND --help" and ' +
      '"slitworks run RECIPE --help" give one.',
  ],
  example: 'slitworks help reduce',
  async run([name]) {
    process.stdout.write(await helpOn(name));
    return EXIT.done;
  },
});
