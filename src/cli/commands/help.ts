import { suggestion } from '../../recipes/nearest-name.js';
import { defineCommand, EXIT, UsageError } from '../command.js';
import { commandHelp, overview } from '../command-help.js';

async function helpOn(name: string | undefined): Promise<string> {
  const { COMMANDS } = await import('../commands.js');
  if (name === undefined) return overview(COMMANDS);
  const command = COMMANDS.find((candidate) => candidate.name === name);
  if (command) return commandHelp(command);

  const registry = (await import('../../recipes/registry.js')).createRegistry();
  const recipe = registry.find(name);
  if (recipe) return (await import('../../recipes/help.js')).recipeHelp(recipe);
  const names = [...COMMANDS, ...registry.list()].map((entry) => entry.name);
  throw new UsageError(`There is no command or recipe "${name}".${suggestion(name, names)}`, overview(COMMANDS));
}

export const help = defineCommand({
  name: 'help',
  summary: 'Explain a command or a recipe.',
  arguments: [{ syntax: '[NAME]', direction: 'in', description: 'Without a name, the commands are listed.' }],
  options: [],
  notes: [],
  example: 'slitworks help reduce',
  async run([name]) {
    process.stdout.write(await helpOn(name));
    return EXIT.done;
  },
});
