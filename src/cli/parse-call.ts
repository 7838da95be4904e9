import { Command as Parser, CommanderError, Option } from 'commander';
import { type Command, type OptionDeclaration, UsageError } from './command.js';

function optionOf(declaration: OptionDeclaration): Option {
  const option = new Option(declaration.flags).makeOptionMandatory(declaration.required ?? false);
  if (declaration.choices) option.choices(declaration.choices);
  if (declaration.default !== undefined) option.default(declaration.default);
  if (declaration.repeatable) option.default([]).argParser((value, earlier: string[]) => [...earlier, value]);
  return option;
}

/** Splits the words after a command's name into its arguments and options. */
export function parseCall(command: Command<unknown>, words: readonly string[]): { args: string[]; options: unknown } {
  const parser = new Parser(command.name)
    .helpOption(false)
    .exitOverride()
    .configureOutput({ outputError: () => undefined });
  for (const { syntax } of command.arguments) parser.argument(syntax);
  for (const option of command.options) parser.addOption(optionOf(option));
  if (command.otherOptions) parser.allowUnknownOption().allowExcessArguments();
  try {
    parser.parse(words, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) throw new UsageError(error.message.replace(/^error: /, '').replace('\n', ' '));
    throw error;
  }
  return { args: parser.args, options: parser.opts() };
}
