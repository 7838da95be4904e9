import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import { type AddressInfo, connect } from 'node:net';
import { Webhook } from 'standardwebhooks';
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { createClient, dataOf, type Schemas } from '../../src/client/index.js';
import { recordEndings } from '../../src/service/catalog/outbox.js';
import { startDispatcher } from '../../src/service/webhooks/dispatcher.js';
import type { Network } from '../../src/service/webhooks/guard.js';
import { eventually, expectProblem, useServer } from '../service/harness.js';

const received: { path: string; headers: IncomingHttpHeaders; body: string }[] = [];
/** The statuses that a path answers in turn, and then 204. With 0 it stays silent. */
const scripts = new Map<string, number[]>();
const receiver = createServer(async (request, response) => {
  const { url: path = '', headers } = request;
  received.push({ path, headers, body: Buffer.concat(await request.toArray()).toString() });
  const status = scripts.get(path)?.shift() ?? 204;
  const more = status === 429 ? { 'retry-after': '7200' } : { location: '/elsewhere' };
  if (status) response.writeHead(status, more).end();
});

/** Whatever the guard decides, this connects to the receiver above and to nothing else. */
const addresses: Record<string, string[]> = { 'hook.test': ['127.0.0.1'], 'inside.test': ['10.1.2.3'] };
const network: Network = {
  resolve: async (host) => addresses[host] ?? [],
  async connect() {
    const socket = connect((receiver.address() as AddressInfo).port, '127.0.0.1');
    await once(socket, 'connect');
    return socket;
  },
};

const { call, post, frame, probe, ended, server } = useServer({
  webhooks: { allow: '127.0.0.1', network, pauseSeconds: [0.05, 0.05], timeoutSeconds: 3 },
});
const client = () => createClient(server().url);
const byId = (id: string) => ({ params: { path: { id } } });
const at = (path: string) => received.filter((message) => message.path === path);
const verified = (secret: string, { body, headers }: (typeof received)[0]) =>
  new Webhook(secret).verify(body, headers as Record<string, string>) as Schemas['WebhookPayload'];

function hook(path: string, script: number[] = [], events?: Schemas['Webhook']['events']) {
  scripts.set(path, script);
  return dataOf(client().POST('/v1/webhooks', { body: { url: `http://hook.test${path}`, events } }));
}
const deliveries = async (id: string) => (await call(`/v1/webhooks/${id}/deliveries`)).body.items;
const settled = (id: string, ...expected: object[]) =>
  eventually(async () => expect(await deliveries(id)).toMatchObject(expected));

let raw: string;
const run = async (parameters = {}) => ended('jobs', (await probe(raw, parameters)).id);

beforeAll(async () => {
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  raw = (await frame('raw.fits')).id;
});
afterEach(async () => {
  for (const { id } of (await call('/v1/webhooks')).body.items) await client().DELETE('/v1/webhooks/{id}', byId(id));
});
afterAll(() => void receiver.close().closeAllConnections());

it('tells of endings, signed so that the reference library accepts them', async () => {
  const all = await hook('/all');
  const failures = await hook('/failures', [], ['job.failed']);
  const [good, bad] = [await run(), await run({ fault: 'Å "broke"' })];
  const reduction = await ended('reductions', (await post('/v1/reductions', { frames: [raw] })).body.id);
  await eventually(() => expect([at('/all').length, at('/failures').length]).toEqual([3, 1]));
  expect(at('/all').map((message) => verified(all.secret, message))).toEqual(
    expect.arrayContaining([
      { type: 'job.succeeded', timestamp: expect.any(String), data: { id: good.id, status: 'succeeded' } },
      expect.objectContaining({ type: 'job.failed', data: { id: bad.id, status: 'failed', message: bad.message } }),
      expect.objectContaining({ type: 'reduction.succeeded', data: { id: reduction.id, status: 'succeeded' } }),
    ]),
  );
  expect(() => verified(all.secret, at('/failures')[0])).toThrow();
  expect(verified(failures.secret, at('/failures')[0]).data.id).toBe(bad.id);
  expect(
    JSON.stringify([(await call('/v1/webhooks')).body, (await call(`/v1/webhooks/${all.id}`)).body]),
  ).not.toContain('whsec_');
});

it('retries under one id, follows no redirect, gives up, heeds Retry-After and stops at 410', async () => {
  const [flaky, dead, busy, gone] = [
    await hook('/flaky', [0, 307]),
    await hook('/dead', [500, 404, 500]),
    await hook('/busy', [429]),
    await hook('/gone', [410]),
  ];
  await run();
  await settled(flaky.id, { status: 'delivered', attempts: 3 });
  await settled(dead.id, { status: 'failed', attempts: 3, result: 'HTTP 500' });
  await settled(gone.id, { status: 'failed', attempts: 1 });
  expect(new Set(at('/flaky').map(({ headers, body }) => headers['webhook-id'] + body)).size).toBe(1);
  expect(at('/elsewhere')).toEqual([]);
  expect(Date.parse((await deliveries(busy.id))[0].nextAttemptAt) - Date.now()).toBeGreaterThan(7_000_000);

  await run();
  expect(await deliveries(gone.id)).toHaveLength(1);
  expectProblem(await post(`/v1/webhooks/${gone.id}/retry`), 409, /disabled/);
  await client().PATCH('/v1/webhooks/{id}', { ...byId(gone.id), body: { enabled: true } });
  expect((await post(`/v1/webhooks/${gone.id}/retry`)).body).toEqual({ count: 1 });
  await settled(gone.id, { status: 'delivered' });
});

it('signs with both secrets while they overlap', async () => {
  const [both, one] = [await hook('/both'), await hook('/one')];
  const next = [
    (await post(`/v1/webhooks/${both.id}/rotate`)).body,
    (await post(`/v1/webhooks/${one.id}/rotate?overlap=0`)).body,
  ];
  await run();
  await eventually(() => expect([at('/both').length, at('/one').length]).toEqual([1, 1]));
  for (const { secret } of [both, next[0]]) expect(verified(secret, at('/both')[0]).type).toBe('job.succeeded');
  expect(verified(next[1].secret, at('/one')[0]).type).toBe('job.succeeded');
  expect(() => verified(one.secret, at('/one')[0])).toThrow();
});

it('sends each committed message once from several dispatchers, and none of a rollback or of another project', async () => {
  const { id } = await hook('/many');
  const { service } = server();
  const endings = (projectId: string, length: number) =>
    Array.from({ length }, (_, index) => ({ id: `job_${index}`, projectId, status: 'failed' as const }));
  const undone = service.catalog.$transaction(async (tx) => {
    await recordEndings(tx, 'job', endings('default', 3));
    throw new Error('undone');
  });
  await expect(undone).rejects.toThrow('undone');
  const others = [startDispatcher(service), startDispatcher(service), startDispatcher(service)];
  await service.catalog.$transaction((tx) =>
    recordEndings(tx, 'job', [...endings('default', 20), ...endings('other', 2)]),
  );
  await settled(id, ...Array(20).fill({ status: 'delivered', attempts: 1 }));
  await Promise.all(others.map((other) => other.stop()));
  expect(at('/many')).toHaveLength(20);
});

it('refuses a bad or private target, also one that turns private later', async () => {
  for (const url of ['ftp://hook.test/', 'hook.test', 'http://me:pw@hook.test/'])
    expectProblem(await post('/v1/webhooks', { url }), 400, /url must/);
  expectProblem(await post('/v1/webhooks', { url: 'https://inside.test/' }), 422, /--webhook-allow/);
  const { id } = (await post('/v1/webhooks', { url: 'http://later.test/later' })).body;
  addresses['later.test'] = ['10.1.2.3'];
  await run();
  await settled(id, { status: 'failed', result: expect.stringMatching(/not a public address/) });
  expect(at('/later')).toEqual([]);
});
