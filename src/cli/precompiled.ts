// The entry point of dist/precompiled.script.js: the commands and threads that load the whole engine.
import { callCommand } from './call-command.js';
import type { Command, ExitStatus } from './command.js';
import { reduce } from './commands/reduce.js';
import { run } from './commands/run.js';

export const serveTasks = async (): Promise<void> => (await import('../runner/serve-tasks.js')).serveTasks();

export function main([name, ...words]: readonly string[]): Promise<ExitStatus> {
  const command: Command<unknown> = name === reduce.name ? reduce : run;
  return callCommand(command, words);
}
