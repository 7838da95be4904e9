import type { Command } from './command.js';
import { backup } from './commands/backup.js';
import { column, justify, project } from './commands/column.js';
import { exportCommand } from './commands/export.js';
import { headers } from './commands/headers.js';
import { help } from './commands/help.js';
import { identify } from './commands/identify.js';
import { ingest } from './commands/ingest.js';
import { instrument } from './commands/instrument.js';
import { keys } from './commands/keys.js';
import { ltape } from './commands/ltape.js';
import { plugins } from './commands/plugins.js';
import { projects } from './commands/projects.js';
import { recipes } from './commands/recipes.js';
import { reduce } from './commands/reduce.js';
import { restore } from './commands/restore.js';
import { run } from './commands/run.js';
import { serve } from './commands/serve.js';
import { setpix } from './commands/setpix.js';
import { simulate } from './commands/simulate.js';
import { vector } from './commands/vector.js';
import { table } from './commands/table.js';
import { verify } from './commands/verify.js';
import { worker } from './commands/worker.js';

/** In the order of the overview. */
// prettier-ignore
export const COMMANDS: readonly Command<unknown>[] = [
  reduce,
  serve,
  worker,
  ingest,
  keys,
  projects,
  run,
  identify,
  instrument,
  exportCommand,
  simulate,
  headers,
  vector,
  ltape,
  table,
  column,
  project,
  justify,
  setpix,
  backup,
  restore,
  verify,
  plugins,
  recipes,
  help,
];
