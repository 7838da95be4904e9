import { nearestName } from '../recipes/nearest-name.js';
import { type Command, EXIT, type ExitStatus, UsageError } from './command.js';
import { commandHelp, overview } from './command-help.js';
import { COMMANDS } from './commands.js';
import { applyLimits, LIMIT_OPTION } from './limit-option.js';
import { applyPlugins, PLUGIN_OPTION } from './plugin-option.js';

const asksForHelp = (word: string) => word === '--help' || word === '-h';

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

async function runWithoutCommand(word: string | undefined): Promise<ExitStatus> {
  if (word === undefined) throw new UsageError('Name a command.');
  if (word === '--version' || word === '-V') process.stdout.write(`${(await import('../package-files.js')).VERSION}\n`);
  else if (asksForHelp(word)) process.stdout.write(overview(COMMANDS));
  else {
    // Users of esorex put the recipe first.
    const registry = await (await import('./open-registry.js')).openRegistry();
    const recipe = registry.find(word);
    if (recipe) {
      const help = (await import('../recipes/help.js')).recipeHelp(recipe);
      throw new UsageError(`"${word}" is a recipe. Did you mean "run ${word}"?`, help);
    }
    const commands = [...COMMANDS.map(({ name }) => name), '--help', '--version'];
    const nearest = nearestName(word, [...commands, ...registry.list().map(({ name }) => name)]);
    const meant = nearest && (commands.includes(nearest) ? nearest : `run ${nearest}`);
    throw new UsageError(`There is no command "${word}".${meant ? ` Did you mean "${meant}"?` : ''}`);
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
