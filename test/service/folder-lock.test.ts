import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { openDeployment } from '../../src/service/open-deployment.js';
import { lockFolder } from '../../src/service/embedded/folder-lock.js';
import { scratchFolder } from '../support/outside.js';

function claimedBy(owner: object) {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'lock'));
  writeFileSync(join(folder, 'lock/7'), JSON.stringify({ host: hostname(), ...owner }));
  return folder;
}

it('admits one owner at a time', async () => {
  const folder = scratchFolder();
  const lock = await lockFolder(folder);
  await expect(lockFolder(folder)).rejects.toThrow(`in use by process ${process.pid}`);
  await lock.release();
  await (await lockFolder(folder)).release();
});

it("gives a dead owner's folder to exactly one of many rivals", async () => {
  const folder = claimedBy({ pid: spawnSync(process.execPath, ['--version']).pid });
  const results = await Promise.allSettled(Array.from({ length: 10 }, () => lockFolder(folder)));
  expect(results.filter(({ status }) => status === 'fulfilled')).toHaveLength(1);
});

it.runIf(process.platform === 'linux')('is not fooled by a pid that is used again', async () => {
  await expect(lockFolder(claimedBy({ pid: process.pid, startTicks: '1' }))).resolves.toBeDefined();
});

it('judges an owner on another host by its heartbeat', async () => {
  const folder = claimedBy({ host: 'elsewhere', pid: 1 });
  await expect(lockFolder(folder)).rejects.toThrow('on elsewhere');
  utimesSync(join(folder, 'lock/7'), 0, 0);
  await expect(lockFolder(folder)).resolves.toBeDefined();
});

it("leaves a folder with someone else's files alone", async () => {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'spool'));
  await expect(openDeployment(folder, { log: console, onFailure() {} })).rejects.toThrow(/did not make/);
  expect(readdirSync(folder)).toEqual(['spool']);
});
