import { formatHelp, formatRows } from '../recipes/help-text.js';
import type { Command, OptionDeclaration } from './command.js';

const bare = (syntax: string) => syntax.replace(/[<>]/g, '');

function optionSyntax({ flags, required, repeatable }: OptionDeclaration): string {
  return (required ? bare(flags) : `[${bare(flags)}]`) + (repeatable ? '...' : '');
}

function optionText({ description, choices, default: fallback }: OptionDeclaration): string {
  return [description, choices && `One of ${choices.join(', ')}.`, fallback && `Default: ${fallback}.`]
    .filter(Boolean)
    .join(' ');
}

export function commandHelp(command: Command<unknown>): string {
  const options: OptionDeclaration[] = [...command.options];
  if (command.otherOptions) options.push({ ...command.otherOptions, repeatable: true });
  return formatHelp({
    summary: command.summary,
    syntax: [
      `slitworks ${command.name}`,
      ...command.arguments.map((a) => bare(a.syntax)),
      ...options.map(optionSyntax),
    ],
    parameters: command.arguments.map((a) => [a.syntax.replace(/[<>[\]]/g, ''), a.direction, a.description]),
    options: options.map((option) => [bare(option.flags), option.direction ?? 'in', optionText(option)]),
    keywords: command.keywords ?? [],
    notes: command.notes,
    example: command.example,
  });
}

export function overview(commands: readonly Command<unknown>[]): string {
  return [
    'Turn raw astronomical spectrograph frames into calibrated spectra.',
    '',
    'Usage:',
    '  slitworks COMMAND [ARGUMENTS]',
    '',
    'Commands:',
    formatRows(commands.map(({ name, summary }) => [name, summary])),
    '',
    '"slitworks help NAME" explains a command or a recipe, and "slitworks --version" prints the version.',
    'Exit status: 0 done, 1 failed, 2 wrong call, 3 done but something was refused.',
    '',
  ].join('\n');
}
