// Writes test/fixtures/data-folders/<version>.tar.br: a data folder with a simulated night, and what its API answered.
// Run it for each release that changes the catalog, and keep the earlier files.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { brotliCompressSync, constants } from 'node:zlib';
import { startServer } from '../src/api/server.js';
import { packageFile, VERSION } from '../src/package-files.js';
import { createKey } from '../src/service/access/keys.js';
import { listTables } from '../src/service/admin/tables.js';
import { withCatalog } from '../src/service/admin/with-catalog.js';
import { inTransaction } from '../src/service/catalog/sql-transaction.js';
import { simulateNight } from '../src/simulator/index.js';

const folder = mkdtempSync(join(tmpdir(), 'slitworks-fixture-'));
const data = join(folder, 'data');
const server = await startServer({ data, port: 0, workers: 1 });
const { key } = await createKey(server.service.catalog, 'default', { scope: 'admin' });

async function call(path: string, body?: object | Uint8Array): Promise<Response> {
  const isJson = body !== undefined && !(body instanceof Uint8Array);
  const response = await fetch(server.url + path, {
    method: body ? 'POST' : 'GET',
    headers: { authorization: `Bearer ${key}`, ...(isJson ? { 'content-type': 'application/json' } : {}) },
    body: isJson ? JSON.stringify(body) : body && new Uint8Array(body as Uint8Array),
  });
  if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
  return response;
}
const json = async (path: string, body?: object) =>
  (await (await call(path, body)).json()) as { id: string; status: string; items: { id: string }[] };

const frames: string[] = [];
for (const { name, bytes } of simulateNight({ detector: { height: 60 }, calibrations: { biases: 3, flats: 3 } })
  .frames) {
  frames.push((await json(`/v1/frames?name=${name}`, bytes)).items[0].id);
}
const { id } = await json('/v1/reductions', { frames });
const { status } = await json(`/v1/reductions/${id}?wait=300`);
if (status !== 'succeeded') throw new Error(`The reduction is ${status}.`);

const answers: Record<string, unknown> = {};
const hashes: Record<string, string> = {};
for (const type of ['frames', 'products', 'jobs', 'reductions']) {
  for (const item of (await json(`/v1/${type}`)).items) {
    const path = `/v1/${type}/${item.id}`;
    answers[path] = await json(path);
    if (type !== 'frames' && type !== 'products') continue;
    const bytes = Buffer.from(await (await call(`${path}/content`)).arrayBuffer());
    hashes[`${path}/content`] = createHash('sha256').update(bytes).digest('hex');
  }
}
const rows: Record<string, number> = {};
await withCatalog({ data, env: {} }, ({ pool }) =>
  inTransaction(pool, async (client) => {
    for (const { name, sql } of await listTables(client))
      rows[name] = (await client.query(`SELECT FROM ${sql}`)).rows.length;
  }),
);
await server.close();

writeFileSync(join(folder, 'expected.json'), JSON.stringify({ key, frames, answers, hashes, rows }));
const owners = ['--owner=0', '--group=0', '--numeric-owner'];
const tar = execFileSync('tar', ['-c', '--sort=name', ...owners, '-C', folder, '.'], { maxBuffer: 2 ** 30 });
const params = { [constants.BROTLI_PARAM_QUALITY]: 9, [constants.BROTLI_PARAM_LGWIN]: 24 };
mkdirSync(packageFile('test/fixtures/data-folders'), { recursive: true });
writeFileSync(packageFile(`test/fixtures/data-folders/${VERSION}.tar.br`), brotliCompressSync(tar, { params }));
rmSync(folder, { recursive: true });
