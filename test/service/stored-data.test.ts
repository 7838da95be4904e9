// Data folders that releases wrote, by scripts/write-data-fixture.ts. Every later version must open them.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';
import { expect, it, onTestFinished } from 'vitest';
import { startServer } from '../../src/api/server.js';
import { packageFile } from '../../src/package-files.js';
import { withCatalog } from '../../src/service/admin/with-catalog.js';
import { scratchFolder, slitworks } from '../support/outside.js';
import { filesUnder, httpTo, sha256 } from './harness.js';

const FIXTURES = packageFile('test/fixtures/data-folders');
const releases = readdirSync(FIXTURES).sort();

function unpack(name: string) {
  const folder = scratchFolder();
  execFileSync('tar', ['-x', '-f', '-', '-C', folder], {
    input: brotliDecompressSync(readFileSync(join(FIXTURES, name))),
  });
  return { data: join(folder, 'data'), expected: JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8')) };
}

it.each(releases)('opens the folder %s whole, and goes on working in it', async (name) => {
  const { data, expected } = unpack(name);
  const server = await startServer({ data, port: 0, workers: 1 });
  onTestFinished(server.close);
  const { call } = httpTo(() => server.url);
  const headers = { authorization: `Bearer ${expected.key}` };

  expect(Object.keys(expected.hashes).length).toBeGreaterThan(expected.frames.length);
  for (const [path, answer] of Object.entries<object>(expected.answers)) {
    expect((await call(path, { headers })).body).toMatchObject(answer);
  }
  for (const [path, hash] of Object.entries(expected.hashes))
    expect(sha256((await call(path, { headers })).bytes)).toBe(hash);
  await withCatalog({ data }, async ({ pool }) => {
    for (const [table, count] of Object.entries(expected.rows)) {
      expect([table, (await pool.query(`SELECT FROM "${table}"`)).rows.length]).toEqual([table, count]);
    }
  });

  const { body } = await call('/v1/reductions', {
    method: 'POST',
    headers: { ...headers, 'content-type': 'application/json' },
    body: JSON.stringify({ frames: expected.frames }),
  });
  expect((await call(`/v1/reductions/${body.id}?wait=100`, { headers })).body.status).toBe('succeeded');
});

it('backs up a stopped installation and restores it, and verify finds a lost object', () => {
  const { data, expected } = unpack(releases[0]);
  const [backup, restored] = [scratchFolder(), scratchFolder()];
  const intact = {
    status: 0,
    stdout: expect.stringContaining(`${new Set(Object.values(expected.hashes)).size} objects: all intact`),
  };
  expect(slitworks(['backup', backup, '--data', data])).toMatchObject(intact);
  expect(slitworks(['restore', backup, '--data', restored])).toMatchObject(intact);
  const [key] = filesUnder(join(restored, 'objects'));
  rmSync(join(restored, 'objects', key));
  expect(slitworks(['verify', '--data', restored])).toMatchObject({
    status: 1,
    stdout: expect.stringContaining(`missing ${key}`),
  });
  expect(slitworks(['verify', '--data', backup]).stderr).toMatch(/not a data folder/);
});

it.each([{ format: 99 }, { migrations: ['9999_future'] }])('leaves a newer folder (%o) untouched', async (newer) => {
  const { data } = unpack(releases[0]);
  const stamp = join(data, 'version.json');
  writeFileSync(stamp, JSON.stringify({ ...JSON.parse(readFileSync(stamp, 'utf8')), ...newer, software: '9.0.0' }));
  const state = () => filesUnder(data).map((path) => [path, sha256(readFileSync(join(data, path)))]);
  const before = state();
  await expect(startServer({ data, port: 0 })).rejects.toThrow(/newer slitworks \(9\.0\.0\)/);
  await expect(withCatalog({ data }, async () => {})).rejects.toThrow(/newer slitworks/);
  expect(state()).toEqual(before);
});
