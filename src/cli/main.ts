import { suggestion } from '../recipes/nearest-name.js';
import { type Command, EXIT, type ExitStatus, UsageError } from './command.js';
import { commandHelp, overview } from './command-help.js';
import { COMMANDS } from './commands.js';
import { applyLimits, LIMIT_OPTION } from './limit-option.js';

const asksForHelp = (word: string) => word === '--help' || word === '-h';

async function runCommand(command: Command<unknown>, words: string[]): Promise<ExitStatus> {
  const beforeDashes = words.includes('--') ? words.slice(0, words.indexOf('--')) : words;
  const isOwnFlag = (word: string) => command.options.some(({ flags }) => flags === word);
  if (beforeDashes.some((word) => asksForHelp(word) && !isOwnFlag(word))) {
    // `run bias --help` asks about the recipe, which only the command can answer.
    if (command.otherOptions && !words[0].startsWith('-')) return main(['help', words[0]]);
    process.stdout.write(commandHelp(command));
    return EXIT.done;
  }
  const { parseCall } = await import('./parse-call.js');
  const { args, options } = parseCall(command, words);
  if (command.options.includes(LIMIT_OPTION)) applyLimits(options as { limit: string[] });
  return command.run(args, options);
}

async function runWithoutCommand(word: string | undefined): Promise<ExitStatus> {
  if (word === undefined) throw new UsageError('Name a command.');
  if (word === '--version' || word === '-V') process.stdout.write(`${(await import('../package-files.js')).VERSION}\n`);
  else if (asksForHelp(word)) process.stdout.write(overview(COMMANDS));
  else {
    const names = COMMANDS.map(({ name }) => name);
    throw new UsageError(`There is no command "${word}".${suggestion(word, names)}`);
  }
  return EXIT.done;
}

/** Runs one command line and gives its exit status. */
export async function main(words: readonly string[]): Promise<ExitStatus> {
  const command = COMMANDS.find(({ name }) => name === words[0]);
  try {
    return await (command ? runCommand(command, words.slice(1)) : runWithoutCommand(words[0]));
  } catch (error) {
    if (error instanceof UsageError) {
      const help = error.help ?? (command ? commandHelp(command) : overview(COMMANDS));
      process.stderr.write(`slitworks: ${error.message}\n\n${help}`);
      return EXIT.wrongCall;
    }
    const text = error instanceof Error ? (process.env.SLITWORKS_DEBUG ? error.stack : error.message) : String(error);
    process.stderr.write(`slitworks: ${text}\n`);
    return EXIT.failed;
  }
}
