import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const root = resolve(import.meta.dirname, '../..');
export const PYTHON = process.env.SLITWORKS_TEST_PYTHON ?? '/usr/bin/python3';
export const BIN = join(root, 'dist/slitworks.js');

/** A path in the folder of real data and scoring scripts, which is not part of the project. */
export const sharedPath = (...parts: string[]) =>
  join(process.env.SLITWORKS_SHARED ?? join(root, '../shared'), ...parts);

export function hasShared(...parts: string[]) {
  const found = existsSync(sharedPath(...parts));
  if (!found) console.warn(`Skipping tests that need the data set ${join(...parts)}.`);
  return found;
}

/** Whether a call succeeds. Users skip the tests of a missing program; CI must have it. */
export function hasProgram(command: string, ...args: string[]) {
  if (spawnSync(command, args, { stdio: 'ignore' }).status === 0) return true;
  const call = [command, ...args].join(' ');
  if (process.env.CI) throw new Error(`CI must provide: ${call}`);
  console.warn(`Skipping tests that need: ${call}`);
  return false;
}

export const hasPython = (module: string) => hasProgram(PYTHON, '-c', `import ${module}`);

const scratchFolders: string[] = [];

export function removeScratchFolders() {
  for (const folder of scratchFolders.splice(0)) rmSync(folder, { recursive: true, force: true });
}

/** An empty folder that is removed when the test file ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'slitworks-test-'));
  scratchFolders.push(folder);
  return folder;
}

/** Runs the built command. */
export function slitworks(args: string[], options: { cwd?: string; input?: string; env?: NodeJS.ProcessEnv } = {}) {
  return spawnSync(process.execPath, [BIN, ...args], { encoding: 'utf8', maxBuffer: 1 << 28, ...options });
}
