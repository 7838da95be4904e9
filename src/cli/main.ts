import { nearestName } from '../recipes/nearest-name.js';
import { asksForHelp, callCommand, reportFailure } from './call-command.js';
import { EXIT, type ExitStatus, UsageError } from './command.js';
import { overview } from './command-help.js';
import { COMMANDS } from './commands.js';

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
  if (command) return callCommand(command, words.slice(1));
  return runWithoutCommand(words[0]).catch((error) => reportFailure(error, () => overview(COMMANDS)));
}
