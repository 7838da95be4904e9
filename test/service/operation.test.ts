import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, beforeAll, expect, it, vi } from 'vitest';
import { insertJobs } from '../../src/service/catalog/job-creation.js';
import { MOST_LOSSES } from '../../src/service/catalog/job-leases.js';
import { scratchFolder } from '../support/outside.js';
import { eventually, expectProblem, fitsFile, isAlive, runsIn, useServer } from './harness.js';

const lines: Record<string, unknown>[] = [];
const { call, post, upload, frame, probe, ended, server } = useServer({
  policy: { leaseSeconds: 2, jobMebibytes: 400 },
  logger: { level: 'info', stream: { write: (line: string) => void lines.push(JSON.parse(line)) } },
});
const scratchFile = () => join(scratchFolder(), 'file');
const fault = (code: string) => Object.assign(new Error(`secret ${code}`), { code });
const finalEvents = async (id: string) => (await call(`/v1/jobs/${id}/events`)).body.match(/"(succeeded|failed)"/g);
const run = async (parameters: object) => ended('jobs', (await probe(raw.id, parameters)).id);
const metrics = async () => (await call('/metrics')).body as string;

let raw: { id: string; name: string; sha256: string };
beforeAll(async () => void (raw = await frame('raw.fits')));
afterEach(() => {
  vi.restoreAllMocks();
  Object.assign(server().service.policy, { jobSeconds: 3600, retrySeconds: 3600 });
});

it('ties a request to its job in the log, and counts the job', async () => {
  const { body, headers } = await call('/v1/jobs', {
    method: 'POST',
    headers: { 'content-type': 'application/json', 'x-request-id': 'from-the-proxy' },
    body: JSON.stringify({ recipe: 'probe', inputs: [{ id: raw.id, tag: 'ANY' }] }),
  });
  expect(headers.get('x-request-id')).toBe('from-the-proxy');
  await eventually(() =>
    expect(lines.filter(({ jobId }) => jobId === body.id)).toEqual(
      expect.arrayContaining([
        expect.objectContaining({ reqId: 'from-the-proxy' }),
        expect.objectContaining({ msg: 'A job has started', attempt: 1 }),
        expect.objectContaining({ msg: 'A job has ended', outcome: 'succeeded' }),
      ]),
    ),
  );
  expect(await metrics()).toContain('slitworks_job_duration_seconds_count{recipe="probe",outcome="succeeded"} 1');
  const odd = await call('/healthz', { headers: { 'x-request-id': '"not plain"' } });
  expect(odd.headers.get('x-request-id')).toMatch(/^[0-9a-f-]{36}$/);
});

it('is unready while any one part is down or hangs, and still gives metrics', async () => {
  const { queue, store, spool } = server().service;
  const breakers = {
    queue: () => vi.spyOn(queue, 'check').mockReturnValue(new Promise(() => {})),
    storage: () => vi.spyOn(store, 'check').mockRejectedValue(fault('ECONNREFUSED')),
    disk: () => vi.spyOn(spool, 'withFolder').mockRejectedValue(fault('ENOSPC')),
  };
  for (const [part, breakIt] of Object.entries(breakers)) {
    const broken = breakIt();
    const [readiness, text] = await Promise.all([call('/readyz'), metrics()]);
    expectProblem(readiness, 503, new RegExp(`from: ${part}\\.`));
    expect(text).toContain(`slitworks_part_up{part="${part}"} 0`);
    expect((await call('/healthz')).status).toBe(200);
    broken.mockRestore();
  }
  expect((await call('/readyz')).status).toBe(200);
});

it('retries passing faults, and no others', async () => {
  const put = vi.spyOn(server().service.store, 'put');
  put.mockRejectedValueOnce(fault('ENOSPC')).mockRejectedValueOnce(fault('ECONNRESET'));
  const patient = await run({ label: 'patient' });
  expect(patient).toMatchObject({ status: 'succeeded', products: [{ tag: 'COPY' }] });
  expect([put.mock.calls.length, await finalEvents(patient.id)]).toEqual([3, ['"succeeded"']]);
  expect(await metrics()).toContain('slitworks_job_retries_total{cause="disk-full"} 1');

  put.mockRejectedValueOnce(fault('EACCES'));
  expect(await run({ label: 'denied' })).toMatchObject({ status: 'failed', error: { code: 'step-failed' } });
  const noArc = { recipe: 'wavecal', inputs: [{ id: raw.id, tag: 'ARC' }] };
  const refused = await ended('jobs', (await post('/v1/jobs', noArc)).body.id);
  expect(refused).toMatchObject({ verdict: 'refused', attempt: 1 });
  expect(lines.filter(({ pauseMs }) => pauseMs).map(({ jobId }) => jobId)).toEqual([patient.id, patient.id]);
});

it('gives up with a reason on a fault that does not pass, and tells an uploader to come back', async () => {
  server().service.policy.retrySeconds = 1;
  vi.spyOn(server().service.store, 'put').mockRejectedValue(fault('ECONNREFUSED'));
  expect(await run({ label: 'hopeless' })).toMatchObject({ status: 'failed', error: { code: 'unavailable' } });
  const answer = await upload('late.fits', fitsFile({}, [9]));
  expectProblem(answer, 503, /^Storage or the database does not answer/);
  expect(answer.headers.get('retry-after')).toBe('5');
});

it('ends a job at its memory or time limit, without running it again', async () => {
  const [diary, gate] = [scratchFile(), scratchFile()];
  expect(await run({ diary, gate, hoard: 450 })).toMatchObject({
    attempt: 1,
    error: { code: 'memory-limit', message: expect.stringContaining('400 MiB') },
  });
  server().service.policy.jobSeconds = 1;
  expect(await run({ diary, gate })).toMatchObject({ attempt: 1, error: { code: 'time-limit' }, products: [] });
  await eventually(() => expect(runsIn(diary).filter(isAlive)).toEqual([]));
});

it('runs a job again whose worker is gone, but not for ever', async () => {
  const inputs = [{ tag: 'ANY', name: raw.name, sha256: raw.sha256, frameId: raw.id }];
  const spec = { inputs, parameters: { label: 'lost' }, explicit: [], warnings: [] };
  await server().service.catalog.$transaction(async (tx) => {
    for (const [id, losses] of Object.entries({ unlucky: MOST_LOSSES - 2, deadly: MOST_LOSSES - 1 })) {
      await insertJobs(tx, 'default', [{ id, recipe: 'probe', spec }]);
      await tx.job.update({ where: { id }, data: { status: 'running', losses } });
    }
  });
  expect(await ended('jobs', 'unlucky')).toMatchObject({ status: 'succeeded', attempt: 2 });
  expect(await ended('jobs', 'deadly')).toMatchObject({ status: 'failed', error: { code: 'worker-lost' } });
  expect(await finalEvents('deadly')).toHaveLength(1);
});

it('F13: runs a job once that computes for five leases without pause, and answers meanwhile', async () => {
  const [diary, gate] = [scratchFile(), scratchFile()];
  const { id } = await probe(raw.id, { diary, gate });
  await eventually(() => expect(runsIn(diary)).toHaveLength(1));
  for (let second = 0; second < 10; second++) {
    await sleep(1000);
    expect((await call(`/v1/jobs/${id}`)).body).toMatchObject({ status: 'running', attempt: 1 });
  }
  writeFileSync(gate, '');
  expect(await ended('jobs', id)).toMatchObject({ status: 'succeeded', attempt: 1, products: [{ tag: 'COPY' }] });
  expect([runsIn(diary).length, await finalEvents(id)]).toEqual([1, ['"succeeded"']]);
});

it('lets a running job end before it stops', async () => {
  const [diary, gate] = [scratchFile(), scratchFile()];
  server().service.policy.drainSeconds = 60;
  const { id } = await probe(raw.id, { diary, gate });
  await eventually(() => expect(runsIn(diary)).toHaveLength(1));
  const closed = server().close();
  await sleep(1000);
  writeFileSync(gate, '');
  await closed;
  expect(lines).toContainEqual(expect.objectContaining({ jobId: id, outcome: 'succeeded' }));
});
