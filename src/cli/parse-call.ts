import { Command as Parser, CommanderError, InvalidArgumentError, Option } from 'commander';
import { suggestion } from '../recipes/nearest-name.js';
import { type Command, type OptionDeclaration, UsageError } from './command.js';

function optionOf(declaration: OptionDeclaration): Option {
  const option = new Option(declaration.flags).makeOptionMandatory(declaration.required ?? false);
  const { choices } = declaration;
  if (choices) {
    option.argParser((value) => {
      if (choices.includes(value)) return value;
      throw new InvalidArgumentError(`Allowed choices are ${choices.join(', ')}.${suggestion(value, choices)}`);
    });
  }
  if (declaration.default !== undefined) option.default(declaration.default);
  if (declaration.repeatable) option.default([]).argParser((value, earlier: string[]) => [...earlier, value]);
  return option;
}

/** A required option that is missing has often been misspelt. */
function mistypedOption({ options }: Command<unknown>, words: readonly string[]): string | undefined {
  const flagsOf = (declared: readonly OptionDeclaration[]) =>
    declared.flatMap(({ flags }) => flags.match(/--[\w-]+/) ?? []);
  const typed = words.filter((word) => word.startsWith('--')).map((word) => word.split('=')[0]);
  const missing = flagsOf(options.filter(({ required }) => required)).filter((flag) => !typed.includes(flag));
  const unknown = typed.find((flag) => !flagsOf(options).includes(flag) && suggestion(flag, missing));
  return (
    unknown &&
    `The option ${missing.join(' and ')} is required, and ${unknown} is unknown.${suggestion(unknown, missing)}`
  );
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
    if (!(error instanceof CommanderError)) throw error;
    const mistyped = error.code === 'commander.missingMandatoryOptionValue' && mistypedOption(command, words);
    throw new UsageError(mistyped || error.message.replace(/^error: /, '').replace('\n', ' '));
  }
  return { args: parser.args, options: parser.opts() };
}
