import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, expect, it } from 'vitest';
import { createClient } from '../../src/client/index.js';
import { eventually, expectProblem, useServer } from '../service/harness.js';
import { hasPython, PYTHON, scratchFolder } from '../support/outside.js';

const { call, post, frame, probe, ended, server } = useServer();
const closedGate = () => join(scratchFolder(), 'gate');
const form = (path: string, fields: Record<string, string>) =>
  call(`/uws/async${path}`, { method: 'POST', body: new URLSearchParams(fields), redirect: 'manual' });
const get = async (path: string) => (await call(`/uws/async${path}`)).body;
const listed = async (query: string) =>
  [...(await get(`?${query}`)).matchAll(/jobref id="(\w+)"/g)].map((match) => match[1]);

let raw: string;
beforeAll(async () => {
  raw = (await frame('<a>&"b".fits')).id;
});

async function create(fields: Record<string, string> = {}) {
  const { status, headers, body } = await form('', { recipe: 'probe', Input: `ANY:${raw}`, ...fields });
  expect([status, body]).toEqual([303, '']);
  return headers.get('location')!.replace(`${server().url}/uws/async/`, '');
}

it.skipIf(!hasPython('pyvo'))('serves pyvo', async () => {
  const script = join(import.meta.dirname, 'uws-pyvo.py');
  const seen = JSON.parse((await promisify(execFile)(PYTHON, [script, server().url, raw, closedGate()])).stdout);
  expect(seen).toEqual({
    id: expect.stringMatching(/^job_/),
    created: 'PENDING',
    ended: 'COMPLETED',
    version: '1.1',
    runId: 'night <1>',
    destruction: '2099-01-02T03:04:05.000',
    label: ['<a> & "é"'],
    tail: '<a> & "é"',
    listed: [seen.id],
    failed: 'ERROR',
    aborted: 'ABORTED',
    deleted: 404,
  });
});

it('holds a job until RUN, runs it once as an ordinary job, and waits for changes', async () => {
  const gate = closedGate();
  const id = await create();
  expect((await form(`/${id}/parameters`, { GATE: gate })).status).toBe(303);
  expect((await call(`/v1/jobs/${id}`)).status).toBe(404);
  expect(await get(`/${id}?WAIT=1`)).toContain('>PENDING<');
  const waiting = get(`/${id}?WAIT=-1&PHASE=PENDING`);
  const runs = await Promise.all([1, 2, 3].map(() => form(`/${id}/phase`, { PHASE: 'RUN' })));
  expect(runs.map(({ status }) => status)).toEqual([303, 303, 303]);
  expect(await waiting).toMatch(/>(QUEUED|EXECUTING)</);
  expect(await get(`/${id}?wait=50&phase=QUEUED`)).toContain('>EXECUTING<');
  expectProblem(await form(`/${id}/parameters`, { LABEL: 'x' }), 403, /EXECUTING/);
  writeFileSync(gate, '');
  expect(await get(`/${id}?WAIT=50&PHASE=EXECUTING`)).toContain('>COMPLETED<');
  const [product] = (await ended('jobs', id)).products;
  expect(await get(`/${id}/results`)).toContain(
    `id="&#60;a&#62;&#38;&#34;b&#34;.fits.copy" xlink:href="${server().url}/v1/products/${product.id}/content"`,
  );
  for (const PHASE of ['RUN', 'ABORT']) expect((await form(`/${id}/phase`, { PHASE })).status).toBe(403);
});

it('lists the jobs of both interfaces by phase, time and number', async () => {
  const ordinary = await ended('jobs', (await probe(raw)).id);
  const [aborted, pending] = [await create(), await create()];
  await form(`/${aborted}/phase`, { PHASE: 'ABORT' });
  expect(await listed('LAST=3')).toEqual([pending, aborted, ordinary.id]);
  expect(await listed(`AFTER=${ordinary.createdAt}`)).toEqual([pending, aborted]);
  expect(await listed('PHASE=PENDING&PHASE=COMPLETED&LAST=2')).toEqual([pending, ordinary.id]);
  expect(await listed('PHASE=ARCHIVED')).toEqual([]);
  expectProblem(await form(`/${aborted}/phase`, { PHASE: 'RUN' }), 403, /ABORTED/);
  const { data } = await createClient(server().url).GET('/uws/async/{id}/phase', {
    params: { path: { id: ordinary.id } },
    parseAs: 'text',
  });
  expect(data).toBe('COMPLETED');
});

it("keeps a user's text as text, even what XML cannot hold", async () => {
  const id = await create({ FAULT: '</uws:message>\u0001]]>', PHASE: 'RUN' });
  await ended('jobs', id);
  expect(await get(`/${id}`)).toMatch(/<uws:message>[^<]*&#60;\/uws:message&#62;\ufffd]]&#62;[^<]*<\/uws:message>/);
  expect(await get(`/${id}/error`)).toContain('</uws:message>');
});

it('keeps to the execution duration and the destruction time, but spares what a running job reads', async () => {
  const slow = await create({ GATE: closedGate(), EXECUTIONDURATION: '1', PHASE: 'RUN' });
  const [used, unused] = [
    await create({ LABEL: 'used', PHASE: 'RUN' }),
    await create({ LABEL: 'unused', PHASE: 'RUN' }),
  ];
  const reader = await probe((await ended('jobs', used)).products[0].id, { gate: closedGate() });
  const [product] = (await ended('jobs', unused)).products;
  const draft = await create();
  for (const id of [used, unused, draft]) await form(`/${id}/destruction`, { DESTRUCTION: '2001-01-01' });
  await eventually(async () => {
    expect(await get(`/${slow}/phase`)).toBe('ABORTED');
    for (const id of [unused, draft]) expect((await call(`/uws/async/${id}`)).status).toBe(404);
    expect(Date.parse(await get(`/${used}/destruction`))).toBeGreaterThan(Date.now());
  });
  expect((await call(`/v1/products/${product.id}/content`)).status).toBe(410);
  expect((await call(`/uws/async/${used}`, { method: 'DELETE' })).status).toBe(403);
  expect(await listed('')).not.toContain(unused);
  await post(`/v1/jobs/${reader.id}/cancel`);
});

it('names what is wrong with a request', async () => {
  expectProblem(await form('', {}), 400, /RECIPE/);
  expectProblem(await form('', { RECIPE: 'probe', LABLE: 'x' }), 400, /valid ones are: label/);
  expectProblem(await form('', { RECIPE: 'probe', INPUT: raw }), 400, /a tag and an id/);
  expectProblem(await post('/uws/async', { RECIPE: 'probe' }), 415, /urlencoded/);
  expectProblem(await form('/job_none/phase', { PHASE: 'RUN' }), 404, /no job/);
  for (const time of ['soon', '2031-02-30', '2031-13-01'])
    expectProblem(await call(`/uws/async?AFTER=${time}`), 400, /AFTER must be a time/);
  const id = await create({ Input: 'ANY:frm_none' });
  expectProblem(await form(`/${id}/phase`, { PHASE: 'RUN' }), 422, /frm_none/);
  expect(await get(`/${id}/phase`)).toBe('PENDING');
});
