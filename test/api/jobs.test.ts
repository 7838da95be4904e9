import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { createClient, followEvents } from '../../src/client/index.js';
import { VERSION } from '../../src/package-files.js';
import { insertJobs } from '../../src/service/catalog/job-creation.js';
import { endJob, startJob } from '../../src/service/catalog/job-transitions.js';
import { LOOKS_PER_LEASE, watchLeases } from '../../src/service/lost-jobs.js';
import { reconcile } from '../../src/service/reconciler.js';
import { getFrame, searchFrames } from '../../src/service/resources/frames.js';
import { submitJob } from '../../src/service/resources/job-submission.js';
import { getJob } from '../../src/service/resources/jobs.js';
import { ingestFrames } from '../../src/service/resources/uploads.js';
import { objectKey } from '../../src/service/storage/object-store.js';
import { sweep } from '../../src/service/sweeper.js';
import { eventually, expectProblem, fitsFile, isAlive, runsIn, sha256, useServer } from '../service/harness.js';
import { scratchFolder } from '../support/outside.js';

const { call, post, frame, probe, ended, data, server, storedKeys } = useServer();
const run = async (id: string, parameters = {}) => ended('jobs', (await probe(id, parameters)).id);
const scratchFile = () => join(scratchFolder(), 'file');

let raw: any;
beforeAll(async () => {
  raw = await frame('raw.fits');
});

describe('a job', () => {
  it('makes products with their provenance, which feed further jobs', async () => {
    const inputs = [{ id: raw.id, tag: 'ANY', overrides: { gain: 2 } }];
    const accepted = await post('/v1/jobs', { recipe: 'probe', inputs, parameters: { label: 'x' } });
    expect([accepted.status, accepted.headers.get('location')]).toEqual([202, `/v1/jobs/${accepted.body.id}`]);
    const job = await ended('jobs', accepted.body.id);
    expect(job).toMatchObject({ status: 'succeeded', progress: 1, verdict: 'good', products: [{ tag: 'COPY' }] });

    const [{ id }] = job.products;
    expect((await call(`/v1/products/${id}/content`)).bytes).toEqual(Buffer.concat([fitsFile(), Buffer.from('x')]));
    expect((await call(`/v1/products/${id}`)).body.provenance).toMatchObject({
      recipe: 'probe',
      recipeVersion: 3,
      software: VERSION,
      parameters: { label: 'x', crashes: 0 },
      explicit: ['label'],
      inputs: [{ id: raw.id, type: 'frame', sha256: raw.sha256, overrides: { gain: 2 } }],
    });
    expect((await run(id)).inputs).toMatchObject([{ id, type: 'product' }]);
    expect((await call(`/v1/products?frame=${raw.id}`)).body.items).toMatchObject([{ id }]);
    expect((await call('/v1/jobs?recipe=probe&status=succeeded')).body.items).toHaveLength(2);
  });

  it('takes an equal result from the cache, and only an equal one', async () => {
    const diary = scratchFile();
    const [first, second] = [await run(raw.id, { diary }), await run(raw.id, { diary })];
    expect(second).toMatchObject({ cachedFrom: first.id, products: [{ sha256: first.products[0].sha256 }] });
    expect(runsIn(diary)).toHaveLength(1);

    await run(raw.id, { diary, label: 'other' });
    for (const change of [{ name: 'renamed.fits' }, { overrides: { gain: 3 } }]) {
      const request = { recipe: 'probe', inputs: [{ id: raw.id, tag: 'ANY', ...change }], parameters: { diary } };
      await ended('jobs', (await post('/v1/jobs', request)).body.id);
    }
    expect(runsIn(diary)).toHaveLength(4);
    expect(new Set(runsIn(diary)).size).toBe(1);
  });

  it('is refused with every mistake named', async () => {
    const request = { recipe: 'probe', inputs: [{ id: raw.id, tag: 'ANY' }] };
    const refuses = async (change: object, status: number, detail: RegExp) =>
      expectProblem(await post('/v1/jobs', { ...request, ...change }), status, detail);
    await refuses({ recipe: 'prob' }, 400, /"prob".*probe/);
    await refuses({ parameter: {} }, 400, /"parameter".*recipe, inputs, parameters/);
    await refuses({ parameters: { lable: 'x' } }, 400, /"lable".*label, diary/);
    await refuses({ parameters: { crashes: 10 } }, 400, /"crashes".*9/);
    await refuses({ inputs: [{ id: raw.id, tag: 'BIAS' }] }, 400, /"BIAS".*ANY/);
    await refuses({ inputs: [{ id: raw.id, tag: 'ANY', overrides: { gian: 1 } }] }, 400, /"gian".*gain/);
    await refuses({ inputs: [{ id: 'frm_none', tag: 'ANY' }] }, 422, /frm_none/);
    await refuses({ instrument: 'nothing' }, 400, /"nothing".*generic/);
  });

  it('leaves no product when its recipe throws', async () => {
    const before = await storedKeys();
    const job = await run(raw.id, { fault: 'bad\0luck', label: 'lost' });
    expect(job).toMatchObject({ status: 'failed', error: { message: 'bad\0luck' }, products: [], attempt: 1 });
    expect(await storedKeys()).toEqual(before);
  });

  it('survives one crash of its process, and fails with a reason after two', async () => {
    expect(await run(raw.id, { diary: scratchFile(), crashes: 1 })).toMatchObject({ status: 'succeeded', attempt: 2 });
    const diary = scratchFile();
    expect(await run(raw.id, { diary, crashes: 9 })).toMatchObject({
      status: 'failed',
      error: { code: 'worker-crashed' },
    });
    expect(runsIn(diary)).toHaveLength(2);
  });

  it('can be cancelled while queued or computing without pause', async () => {
    const [diary, gate] = [scratchFile(), scratchFile()];
    const jobs = [];
    for (const label of ['a', 'b', 'c']) jobs.push(await probe(raw.id, { diary, gate, label }));
    await eventually(() => expect(runsIn(diary)).toHaveLength(2));
    for (const { id } of jobs.toReversed()) {
      expect((await post(`/v1/jobs/${id}/cancel`)).body).toMatchObject({ status: 'cancelled', products: [] });
    }
    await eventually(() => expect(runsIn(diary).filter(isAlive)).toEqual([]));
    const next = await run(raw.id, { label: 'after' });
    expect(next.status).toBe('succeeded');
    expect(runsIn(diary)).toHaveLength(2);
    expect(readdirSync(join(data, 'spool'))).toEqual([]);
    expectProblem(await post(`/v1/jobs/${next.id}/cancel`), 409, /already succeeded/);
  });

  it('streams its events live, and again from any point', async () => {
    const gate = scratchFile();
    const { id } = await probe(raw.id, { gate });
    expect((await call(`/v1/jobs/${id}?wait=0.1`)).body.finishedAt).toBeUndefined();
    const seen = [];
    for await (const { status, progress, message } of followEvents(createClient(server().url), 'job', id)) {
      seen.push([status, progress]);
      if (message === 'halfway') writeFileSync(gate, '');
    }
    expect(seen).toEqual([
      ['queued', 0],
      ['running', 0],
      ['running', 0.5],
      ['succeeded', 1],
    ]);

    const replay = (last: string) => call(`/v1/jobs/${id}/events`, { headers: { 'last-event-id': last } });
    const idsIn = (text: string) =>
      [...text.matchAll(/^id: (\d+)\nevent: job\ndata: \{.*\}\n\n/gm)].map((match) => match[1]);
    const ids = idsIn((await replay('0')).body);
    expect(ids).toHaveLength(4);
    expect(idsIn((await replay(ids[1])).body)).toEqual(ids.slice(2));
    expect((await replay(ids[3])).status).toBe(204);
  });
});

describe('the catalog is the truth', () => {
  it('queues again what the queue lost, and lets only the current attempt commit', async () => {
    const { service } = server();
    const inputs = [{ tag: 'ANY', name: raw.name, sha256: raw.sha256, frameId: raw.id }];
    const gate = scratchFile();
    const spec = { inputs, parameters: { label: 'found', gate }, explicit: [], warnings: [] };
    const jobs = ['unsent', 'abandoned'].map((id) => ({ id, recipe: 'probe', spec }));
    await service.catalog.$transaction((tx) => insertJobs(tx, 'default', jobs));
    const abandoned = { id: 'abandoned', attempt: 1 };
    await startJob(service.catalog, abandoned);

    await reconcile(service);
    const look = watchLeases(service);
    for (let looks = 0; looks <= LOOKS_PER_LEASE; looks++) await look();
    await eventually(async () => expect((await call('/v1/jobs?status=running')).body.items).toHaveLength(2));
    await reconcile(service);
    const outcome = { status: 'failed', reason: { code: 'late', message: 'Too late.' } } as const;
    expect(await endJob(service.catalog, abandoned, { outcome })).toBeUndefined();
    writeFileSync(gate, '');
    expect(await ended('jobs', 'unsent')).toMatchObject({ status: 'succeeded', attempt: 1 });
    expect(await ended('jobs', 'abandoned')).toMatchObject({ status: 'succeeded', attempt: 2 });
  });

  it('sweeps an orphan once it is old, and nothing else', async () => {
    const { service } = server();
    const named = await storedKeys();
    const key = objectKey({ projectId: 'default', sha256: sha256(Buffer.from('orphan')) });
    writeFileSync(join(data, 'orphan'), 'orphan');
    await service.store.put(key, join(data, 'orphan'));
    expect(await sweep(service)).toBe(0);
    expect(await storedKeys()).toContain(key);
    expect(await sweep(service, new Date(Date.now() + 1000))).toBe(1);
    expect(await storedKeys()).toEqual(named);
  });

  it('keeps frames, jobs and the cache of projects apart', async () => {
    const other = { ...server().service, projectId: 'other' };
    await other.catalog.project.create({ data: { id: 'other', name: 'other' } });
    const ours = await run(raw.id, { label: 'shared' });
    const request = (id: string) => ({
      recipe: 'probe',
      inputs: [{ id, tag: 'ANY' }],
      parameters: { label: 'shared' },
    });
    expect((await searchFrames(other, {})).items).toEqual([]);
    await expect(getFrame(other, raw.id)).rejects.toThrow(/no frame/);
    await expect(getJob(other, ours.id)).rejects.toThrow(/no job/);
    await expect(submitJob(other, request(raw.id))).rejects.toThrow(/no frame or product/);

    const [theirs] = await ingestFrames(other, [{ name: 'raw.fits', chunks: new Blob([fitsFile()]).stream() }]);
    expect(theirs.id).not.toBe(raw.id);
    const id = await submitJob(other, request(theirs.id));
    await eventually(async () =>
      expect(await getJob(other, id)).toMatchObject({ status: 'succeeded', cachedFrom: undefined }),
    );
  });
});
