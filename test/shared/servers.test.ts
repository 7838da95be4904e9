// What only real servers can show. This file starts its own, since it restarts them.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { type Server, startServer } from '../../src/api/server.js';
import { backUp } from '../../src/service/admin/backup.js';
import { restoreBackup } from '../../src/service/admin/restore.js';
import { verifyObjects } from '../../src/service/admin/verify.js';
import { withCatalog } from '../../src/service/admin/with-catalog.js';
import { openCatalog } from '../../src/service/catalog/catalog.js';
import { writeDocument } from '../../src/service/catalog/documents.js';
import { insertJobs } from '../../src/service/catalog/job-creation.js';
import { cancelJobsOf, endJob, startJob } from '../../src/service/catalog/job-transitions.js';
import { migrate, readMigrations } from '../../src/service/catalog/migrate.js';
import { readSettings } from '../../src/service/settings.js';
import { createPool } from '../../src/service/shared/postgres.js';
import { databaseKeyLock, guardStore } from '../../src/service/storage/guarded-store.js';
import { objectKey } from '../../src/service/storage/object-store.js';
import { openS3Store } from '../../src/service/storage/s3-store.js';
import { eventually, fitsFile, httpTo, RECIPE_MODULE, runsIn, sha256 } from '../service/harness.js';
import { BIN, hasProgram, scratchFolder, slitworks } from '../support/outside.js';
import { missingServers, newInstallation, type ServerEnv, startServers } from '../support/servers.js';

const present = missingServers().every((name) => hasProgram(name, '--version'));
const quiet = { info() {}, warn() {}, error() {} };
const anyTime = () => ({ from: new Date(0), to: new Date(Date.now() + 5_000) });

function fileOf(bytes: Uint8Array | string) {
  const path = join(scratchFolder(), 'file');
  writeFileSync(path, bytes);
  return path;
}

describe.runIf(present)('on real servers', () => {
  let servers: Awaited<ReturnType<typeof startServers>>;
  const opened: (() => unknown)[] = [];
  beforeAll(async () => void (servers = await startServers()));
  afterAll(async () => {
    await Promise.allSettled(opened.map((close) => close()));
    await servers.close();
  });

  async function serve(env: ServerEnv, workers: number, data = scratchFolder()) {
    const policy = { leaseSeconds: 5 };
    const server: Server = await startServer({ data, env, port: 0, workers, policy, recipeModules: [RECIPE_MODULE] });
    opened.push(server.close);
    return { ...httpTo(() => server.url), ...server };
  }

  function poolOn({ DATABASE_URL }: ServerEnv) {
    const pool = createPool(DATABASE_URL, quiet);
    opened.push(() => pool.end());
    return pool;
  }

  it('S3 takes objects in parts, lists them in pages, and reports those missing or damaged', async () => {
    const store = await openS3Store(readSettings(servers.env).s3!, { pageSize: 2 });
    opened.push(store.close);
    const large = Buffer.alloc(17 * 2 ** 20 + 5, 'a pattern of 23 letters');
    const contents = [large, ...['', 'b', 'c', 'd'].map((text) => Buffer.from(text))];
    const keys = contents.map((bytes) => objectKey({ projectId: 'p', sha256: sha256(bytes) }));
    for (const [index, bytes] of contents.entries()) await store.put(keys[index], fileOf(bytes));
    const listed = [];
    for await (const key of store.keys()) listed.push(key);
    expect(listed).toEqual([...keys].sort());
    expect(readFileSync(await store.localPath(keys[0], scratchFolder())).equals(large)).toBe(true);
    const range = { start: 2 ** 23 - 3, end: 2 ** 23 + 3 };
    expect(await buffer(await store.read(keys[0], range))).toEqual(large.subarray(range.start, range.end + 1));

    await store.put(keys[2], fileOf('other'));
    await expect(store.localPath(keys[2], scratchFolder())).rejects.toThrow(/damaged/);
    expect(await store.removeIfPutDuring(keys[2], { from: new Date(0), to: new Date(1) })).toBe(false);
    expect(await store.removeIfPutDuring(keys[2], anyTime())).toBe(true);
    expect(await store.removeIfPutDuring(keys[2], anyTime())).toBe(false);
    await expect(store.read(keys[2])).rejects.toMatchObject({ code: 'ENOENT' });
    await expect(openS3Store({ ...readSettings(servers.env).s3!, bucket: 'absent' })).rejects.toThrow(/not exist/);
  });

  it("a put waits for another process's removal of the same object", async () => {
    const steps: string[] = [];
    const slow = {
      put: async () => void steps.push('put'),
      removeIfPutDuring: async () => steps.push('looked') && sleep(200).then(() => steps.push('removed')),
    } as any;
    const [one, other] = [1, 2].map(() => guardStore(slow, databaseKeyLock(poolOn(servers.env))));
    const removal = one.removeIfPutDuring('key', anyTime());
    await eventually(() => expect(steps).toEqual(['looked']));
    await Promise.all([other.put('key', ''), removal]);
    expect(steps).toEqual(['looked', 'removed', 'put']);
  });

  it('rivals migrate once, start and end each job once, and queue its dependant once', async () => {
    const pool = poolOn(await newInstallation(servers.postgres.env));
    const applied = await Promise.all([1, 2, 3].map(() => migrate(pool)));
    expect(applied.flat()).toEqual((await readMigrations()).map(({ name }) => name));

    const catalog = openCatalog(pool);
    const spec = { inputs: [], parameters: {}, explicit: [], warnings: [] };
    const outcome = { status: 'refused', reason: { code: 'test', message: 'No.' } } as const;
    for (const [reductionId, cancelled] of [
      ['calm', false],
      ['cancelled', true],
    ] as const) {
      const ids = Array.from({ length: 8 }, (_, index) => `${reductionId}${index}`);
      const last = { ...spec, inputs: ids.map((jobId) => ({ tag: 'ANY', step: jobId, jobId })) as any };
      const jobs = [...ids.map((id) => ({ id, spec })), { id: `${reductionId}-last`, spec: last }];
      const plan = writeDocument('plan', { steps: [], frames: [] } as any);
      await catalog.reduction.create({ data: { id: reductionId, projectId: 'default', status: 'queued', plan } });
      const created = jobs.map((job) => ({ ...job, recipe: 'probe', reductionId }));
      const deliveries = await catalog.$transaction((tx) => insertJobs(tx, 'default', created));
      const twice = [...deliveries, ...deliveries];
      expect((await Promise.all(twice.map((job) => startJob(catalog, job)))).filter(Boolean)).toHaveLength(8);

      const [, ...ended] = await Promise.all([
        cancelled ? sleep(30).then(() => cancelJobsOf(catalog, reductionId)) : undefined,
        ...twice.map((job) => endJob(catalog, job, { outcome })),
      ]);
      const endings = await catalog.event.findMany({
        where: { reductionId, jobId: { in: ids }, status: { in: ['failed', 'cancelled'] } },
      });
      expect(endings.map(({ jobId }) => jobId).sort()).toEqual(ids);
      if (!cancelled) expect(ended.flatMap((change) => change?.deliveries ?? [])).toMatchObject([{ id: 'calm-last' }]);
    }
  });

  it('runs the loser of a deadlock again', async () => {
    const pool = poolOn(await newInstallation(servers.postgres.env));
    await migrate(pool);
    const catalog = openCatalog(pool);
    let firstHalves = 0;
    const insert = (first: string, second: string) =>
      catalog.$transaction(async (tx) => {
        await tx.project.createMany({ data: { id: first, name: first }, skipDuplicates: true });
        firstHalves++;
        await eventually(() => expect(firstHalves).toBeGreaterThan(1));
        await tx.project.createMany({ data: { id: second, name: second }, skipDuplicates: true });
      });
    await Promise.all([insert('a', 'b'), insert('b', 'a')]);
    expect([firstHalves, await catalog.project.count()]).toEqual([3, 3]);
  });

  it('processes work as one, and again after each server restarts or Redis is emptied', async () => {
    const env = await newInstallation(servers.env);
    const [api, worker] = await Promise.all([serve(env, 0), serve(env, 1)]);
    async function expectWork(label: string, meanwhile?: () => Promise<unknown>) {
      for (const { call } of [api, worker])
        await eventually(async () => expect((await call('/readyz')).status).toBe(200));
      const [bytes, diary, gate] = [
        fitsFile({ OBJECT: `'${label}'` }),
        ...['d', 'g'].map((n) => join(scratchFolder(), n)),
      ];
      const { id } = await api.probe((await api.frame('raw.fits', bytes as Buffer)).id, { label, diary, gate });
      await eventually(() => expect(runsIn(diary as string)).not.toEqual([]));
      await meanwhile?.();
      writeFileSync(gate, '');
      const { products } = await eventually(async () => {
        const job = await api.ended('jobs', id);
        expect(job.status).toBe('succeeded');
        return job;
      });
      expect((await api.call(`/v1/products/${products[0].id}/content`)).body).toBe(bytes.toString() + label);
      expect((await api.call(`/v1/jobs/${id}/events`)).body.match(/"succeeded"/g)).toHaveLength(1);
    }
    await expectWork('emptied', () => servers.redis.empty());
    await expectWork('redis', () => servers.redis.restart(true));
    await expectWork('postgres', () => servers.postgres.restart(true));
    await expectWork('s3', () => servers.s3.restart(true));

    // The relay is back too.
    const heard = vi.spyOn((api.service.changes as any).emitter, 'emit');
    const watch = api.service.changes.watch('subject', new AbortController().signal);
    await watch.next();
    worker.service.changes.announce('subject');
    await eventually(() => expect(heard).toHaveBeenCalledWith('subject'));
    await watch.return(undefined);

    await servers.redis.stop();
    const accepted = await api.probe((await api.frame('raw.fits')).id, { label: 'away' });
    expect((await api.call('/readyz')).body.detail).toMatch(/queue/);
    await servers.redis.start();
    expect(await api.ended('jobs', accepted.id)).toMatchObject({ status: 'succeeded' });
    await servers.redis.stop();
    await Promise.all([api.close(), worker.close()]);
    await servers.redis.start();
  }, 240_000);

  it('`slitworks worker` needs only DATABASE_URL, and shares the data folder', async () => {
    expect(slitworks(['worker'])).toMatchObject({ status: 2, stderr: expect.stringContaining('DATABASE_URL') });
    const [env, data] = [await newInstallation(servers.postgres.env), scratchFolder()];
    const api = await serve(env, 0, data);
    const inputs = await Promise.all([1, 2, 3].map((value) => api.frame('bias.fits', fitsFile({}, [value]))));
    const request = { recipe: 'bias', inputs: inputs.map(({ id }) => ({ id, tag: 'BIAS' })) };
    const { id } = (await api.post('/v1/jobs', request)).body;
    const args = [BIN, 'worker', '--data', data, '--workers', '1', '--port', '0'];
    const worker = spawn(process.execPath, args, { env: { ...process.env, ...env } });
    opened.push(() => worker.kill('SIGKILL'));
    const url = /http:\S+/.exec(String((await once(worker.stdout, 'data'))[0]))![0];
    expect((await api.ended('jobs', id)).startedAt).toEqual(expect.any(String));
    const statuses = ['/readyz', '/metrics', '/v1/jobs'].map(async (path) => (await fetch(url + path)).status);
    expect(await Promise.all(statuses)).toEqual([200, 200, 404]);
    worker.kill('SIGTERM');
    expect((await once(worker, 'exit'))[0]).toBe(0);
    await api.close();
  });

  it('a backup of a running embedded server restores into the shared deployment', async () => {
    const [data, folder] = [join(scratchFolder(), 'a-long-path-'.repeat(10)), join(scratchFolder(), 'backup')];
    const { SLITWORKS_REDIS_PREFIX } = await newInstallation({});
    const embedded = await serve({ ...servers.redis.env, SLITWORKS_REDIS_PREFIX }, 1, data);
    const raw = await embedded.frame('a "name"\\é\u2028.fits');
    const job = await embedded.ended('jobs', (await embedded.probe(raw.id, { label: 'x' })).id);
    await withCatalog({ data, env: {} }, (installation) => backUp(installation, folder));
    const gate = join(scratchFolder(), 'gate');
    const unfinished = await embedded.probe(raw.id, { gate });
    await embedded.frame('later.fits', fitsFile({}, [7]));
    const made = await withCatalog({ data, env: {} }, (installation) => backUp(installation, folder));
    expect(made).toMatchObject({ objects: 3, problems: [] });

    const target = { data: scratchFolder(), env: await newInstallation(servers.env), migrated: false };
    const restore = () => withCatalog(target, (installation) => restoreBackup(installation, folder));
    const manifest = readFileSync(join(folder, 'backup.json'), 'utf8');
    const rows = join(folder, JSON.parse(manifest).catalog, 'Product.jsonl.gz');
    const whole = readFileSync(rows);
    writeFileSync(rows, whole.subarray(0, -9));
    await expect(restore()).rejects.toThrow(/Product.*cannot be restored/);
    writeFileSync(rows, whole);
    writeFileSync(join(folder, 'backup.json'), manifest.replace('0001_catalog', '9999_future'));
    await expect(restore()).rejects.toThrow(/newer slitworks/);
    writeFileSync(join(folder, 'backup.json'), manifest);
    expect(await restore()).toEqual(made);
    await expect(restore()).rejects.toThrow(/not empty/);
    expect(await withCatalog(target, verifyObjects)).toEqual({ objects: 3, problems: [] });

    const shared = await serve(target.env, 1);
    const product = `/v1/products/${job.products[0].id}`;
    for (const path of ['/v1/frames', `/v1/jobs/${job.id}`, `/v1/jobs/${job.id}/events`, `${product}/content`]) {
      expect((await shared.call(path)).body).toEqual((await embedded.call(path)).body);
    }
    writeFileSync(gate, '');
    expect(await shared.ended('jobs', unfinished.id)).toMatchObject({ status: 'succeeded' });
    const newest = await shared.frame('new.fits', fitsFile({}, [8]));
    expect((await shared.call('/v1/frames?limit=1')).body.items).toMatchObject([{ id: newest.id }]);

    const key = objectKey({ projectId: 'default', sha256: raw.sha256 });
    writeFileSync(join(data, 'objects', key), 'rot');
    const problems = [{ flaw: 'damaged', key, owner: raw.id }];
    expect(await withCatalog({ data, env: {} }, verifyObjects)).toMatchObject({ problems });
    const second = scratchFolder();
    expect(await withCatalog({ data, env: {} }, (from) => backUp(from, second))).toMatchObject({ problems });
    expect(existsSync(join(second, 'objects', key))).toBe(false);
  });
});
