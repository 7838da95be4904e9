// Installs and builds only what is stale, so that `npm start` and `npm test` work in a fresh clone.
import { execSync } from 'node:child_process';
import { buildIsStale, installIsStale, root } from './staleness.js';

/** @param {string} command */
const run = (command) => execSync(command, { cwd: root, stdio: ['ignore', 2, 2] });

if (installIsStale()) run('npm ci --include=dev --no-audit --no-fund');
if (buildIsStale()) run('npm run build');
