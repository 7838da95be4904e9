import { formatRows, mentions } from '../../recipes/help-text.js';
import { suggestion } from '../../recipes/nearest-name.js';
import { defineCommand, EXIT } from '../command.js';
import { commandHelp } from '../command-help.js';
import { PLUGIN_OPTION } from '../plugin-option.js';

export const recipes = defineCommand<{ json?: boolean }>({
  name: 'recipes',
  summary: 'List the recipes, or search the help of recipes and commands.',
  arguments: [
    { syntax: '[WORD]', direction: 'in', description: 'List those whose help holds this text, in any letter case.' },
  ],
  options: [
    { flags: '--json', description: "Print the recipes' full declarations, with parameters as JSON Schema." },
    PLUGIN_OPTION,
  ],
  keywords: ['apropos', 'find', 'index'],
  notes: ['Recipes come first, then commands. "slitworks help NAME" explains one, and "slitworks run" runs a recipe.'],
  example: 'slitworks recipes sky',
  async run([word = ''], { json }) {
    const { COMMANDS } = await import('../commands.js');
    const { describeRecipe, searchRecipes } = await import('../../recipes/help.js');
    const registry = await (await import('../open-registry.js')).openRegistry();
    const found = searchRecipes(registry.list(), word);
    const commands = word === '' ? [] : COMMANDS.filter((command) => mentions(commandHelp(command), word));
    const rows = [
      ...found.map(({ name, summary }) => [name, summary]),
      ...commands.map(({ name, summary }) => [`slitworks ${name}`, summary]),
    ];
    if (json) process.stdout.write(`${JSON.stringify(found.map(describeRecipe), null, 2)}\n`);
    else if (rows.length > 0) process.stdout.write(`${formatRows(rows, { indent: 0 })}\n`);
    else {
      const words = [...registry, ...COMMANDS].flatMap(({ name, keywords = [] }) => [name, ...keywords]);
      process.stderr.write(`No recipe or command mentions "${word}".${suggestion(word, words)}\n`);
    }
    return EXIT.done;
  },
});
