import { spawnSync } from 'node:child_process';
import { hasProgram } from './outside.js';

export const hasFitsverify = () => hasProgram('sh', '-c', 'command -v fitsverify');

/** The full report on each file that draws an error or a warning. */
export function fitsverifyComplaints(paths: string[]): string[] {
  if (paths.length === 0) throw new Error('There are no files to verify.');
  return paths
    .map((path) => spawnSync('fitsverify', [path], { encoding: 'utf8' }))
    .map(({ stdout, stderr }) => stdout + stderr)
    .filter((report) => !report.includes('found 0 warning(s) and 0 error(s)'));
}
