#!/usr/bin/env node
import { loadPrecompiled } from '../runner/load-precompiled.js';
import type * as Precompiled from './precompiled.js';

// A reader that has seen enough, such as `head`, is no failure. Lost messages are no reason to stop the work.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') process.exit();
  process.stderr.write(`slitworks: cannot write the output: ${error.message}\n`);
  process.exit(1);
});
process.stderr.on('error', () => undefined);

const words = process.argv.slice(2);
const isPrecompiled = ['reduce', 'run'].includes(words[0]) && !words.some((word) => word.startsWith('--plugin'));
const { main } = (isPrecompiled && loadPrecompiled<typeof Precompiled>()) || (await import('./main.js'));
process.exitCode = await main(words);
