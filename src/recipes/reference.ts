import { recipeHelpPage } from './help.js';
import type { Recipe } from './recipe.js';

const plain = (text: string) => text.replace(/\s+/g, ' ').replace(/[\\|*<[]|(?<!\w)_/g, '\\$&');

function table(titles: readonly string[], rows: readonly (readonly string[])[]): string[] {
  if (rows.length === 0) return [];
  const lines = [titles, titles.map(() => '---'), ...rows.map(([name, ...rest]) => [name, ...rest.map(plain)])];
  return [lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n')];
}

function section(recipe: Recipe): string[] {
  const { summary, syntax, parameters, options, keywords, notes, example } = recipeHelpPage(recipe);
  const coded = (rows: typeof options) => rows.map(([name, ...rest]) => [`\`${name}\``, ...rest]);
  return [
    `## ${recipe.name}`,
    plain(summary),
    `\`${syntax.join(' ')}\``,
    ...table(['Tag', 'In or out', 'Meaning'], coded(parameters)),
    ...table(['Option', 'In or out', 'Meaning'], coded(options)),
    `Keywords: ${plain(keywords.join(', '))}.`,
    ...notes.map(plain),
    `\`\`\`sh\n${example}\n\`\`\``,
  ];
}

/** docs/recipes.md: the help of each recipe, as Markdown. */
export function recipeReference(recipes: readonly Recipe[]): string {
  const index = recipes.map(({ name, summary }) => [`[${name}](#${name})`, summary]);
  const blocks = [
    '# Recipe reference',
    "`npm run openapi` writes this page from the recipes' declarations. `slitworks help RECIPE` prints the same text.",
    ...table(['Recipe', 'What it does'], index),
    ...recipes.flatMap(section),
  ];
  return `${blocks.join('\n\n')}\n`;
}
