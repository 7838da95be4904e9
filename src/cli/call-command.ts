import { type Command, EXIT, type ExitStatus, UsageError } from './command.js';
import { commandHelp } from './command-help.js';
import { applyLimits, LIMIT_OPTION } from './limit-option.js';
import { applyPlugins, PLUGIN_OPTION } from './plugin-option.js';

export const asksForHelp = (word: string): boolean => word === '--help' || word === '-h';

async function runCommand(command: Command<unknown>, words: string[]): Promise<ExitStatus> {
  if (command.parsesOwnWords && !words.includes('--help')) return command.run(words, {});
  const beforeDashes = words.includes('--') ? words.slice(0, words.indexOf('--')) : words;
  const isOwnFlag = (word: string) => command.options.some(({ flags }) => flags === word);
  if (beforeDashes.some((word) => asksForHelp(word) && !isOwnFlag(word))) {
    process.stdout.write((await command.helpOn?.(beforeDashes)) ?? commandHelp(command));
    return EXIT.done;
  }
  const { parseCall } = await import('./parse-call.js');
  const { args, options } = parseCall(command, words);
  if (command.options.includes(LIMIT_OPTION)) applyLimits(options as { limit: string[] });
  if (command.options.includes(PLUGIN_OPTION)) applyPlugins(options as { plugin: string[] });
  return command.run(args, options);
}

/** Prints an error and gives its exit status. `usage` follows that of a wrong call. */
export function reportFailure(error: unknown, usage: () => string): ExitStatus {
  if (error instanceof UsageError) {
    process.stderr.write(`slitworks: ${error.message}\n\n${error.help ?? usage()}`);
    return EXIT.wrongCall;
  }
  const text = error instanceof Error ? (process.env.SLITWORKS_DEBUG ? error.stack : error.message) : String(error);
  process.stderr.write(`slitworks: ${text}\n`);
  return EXIT.failed;
}

/** Runs a command on the words after its name, and gives its exit status. */
export function callCommand(command: Command<unknown>, words: string[]): Promise<ExitStatus> {
  return runCommand(command, words).catch((error) => reportFailure(error, () => commandHelp(command)));
}
