import { formatRows } from '../../recipes/help-text.js';
import { defineCommand, EXIT } from '../command.js';

export const recipes = defineCommand<{ json?: boolean }>({
  name: 'recipes',
  summary: 'List the recipes, or search their help.',
  arguments: [{ syntax: '[WORD]', direction: 'in', description: 'Keep the recipes whose help holds this text.' }],
  options: [{ flags: '--json', description: 'Print the full declarations, with parameters as JSON Schema.' }],
  notes: ['"slitworks help NAME" explains one recipe, and "slitworks run" runs it.'],
  example: 'slitworks recipes sky',
  async run([word = ''], { json }) {
    const { createRegistry } = await import('../../recipes/registry.js');
    const { describeRecipe, searchRecipes } = await import('../../recipes/help.js');
    const found = searchRecipes(createRegistry().list(), word);
    if (json) process.stdout.write(`${JSON.stringify(found.map(describeRecipe), null, 2)}\n`);
    else if (found.length === 0) process.stderr.write(`No recipe mentions "${word}".\n`);
    else
      process.stdout.write(
        `${formatRows(
          found.map(({ name, summary }) => [name, summary]),
          { indent: 0 },
        )}\n`,
      );
    return EXIT.done;
  },
});
