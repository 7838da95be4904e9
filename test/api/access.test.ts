// The tests follow one installation in order: first without keys, then with them.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { checkListeningAddress } from '../../src/api/access/loopback.js';
import { createKey, revokeKey } from '../../src/service/access/keys.js';
import { ensureProject, type Quotas, setQuotas } from '../../src/service/access/projects.js';
import type { Scope } from '../../src/service/access/scopes.js';
import { type NightOptions, simulateNight, writeNight } from '../../src/simulator/index.js';
import { eventually, expectProblem, fitsFile, httpTo, useServer } from '../service/harness.js';
import { BIN, scratchFolder } from '../support/outside.js';
import { nameOf, requestFor, ROUTES } from './route-walk.js';

// The walk needs a webhook, which it points at the server under test.
vi.stubEnv('SLITWORKS_WEBHOOK_ALLOW', '127.0.0.1');
const METRICS_TOKEN = 'for-the-operator';
const keyless = useServer({ access: { metricsToken: METRICS_TOKEN } });
const { server, data, env } = keyless;
const catalog = () => server().service.catalog;
const withKey = (key: string) => ({ key, ...httpTo(() => server().url, { authorization: `Bearer ${key}` }) });
type Client = ReturnType<typeof withKey>;

const NIGHT: NightOptions = {
  detector: { height: 60 },
  calibrations: { biases: 1, flats: 1 },
  exposures: [{ sources: [{ offset: 3, continuum: 3000 }] }],
};

async function member(project: string, scope: Scope = 'admin', quotas: Partial<Quotas> = {}) {
  const projectId = await ensureProject(catalog(), project);
  await setQuotas(catalog(), projectId, quotas);
  const { id, key } = await createKey(catalog(), projectId, { scope });
  return { ...withKey(key), id };
}

const command = (words: string[], more = {}) =>
  promisify(execFile)(process.execPath, [BIN, ...words], { env: { ...process.env, ...env(), ...more } });

/** `fetch` does not let a caller set Host. */
const statusWith = (headers: Record<string, string>, path = '/v1/frames') =>
  new Promise((resolve, reject) => {
    get(server().url + path, { headers }, (answer) => resolve(answer.resume().statusCode)).on('error', reject);
  });

describe('without a key', () => {
  it('serves the default project to its own machine', async () => {
    await keyless.frame('local.fits', fitsFile({}, [9]));
    expect((await keyless.call('/v1/project')).body).toMatchObject({ name: 'default', usage: { storedBytes: 5760 } });
    for (const host of ['localhost:9', 'LOCALHOST', '127.0.0.1', '[::1]:9'])
      expect(await statusWith({ host })).toBe(200);
    expect(await statusWith({ origin: server().url })).toBe(200);
    expectProblem(await keyless.post('/v1/keys', {}), 403, /only its operator/);
  });

  it('refuses other hosts and origins', async () => {
    for (const host of ['site.example', 'localhost.site.example', '127.0.0.1.site.example', '127.0.0.1@site.example']) {
      expect([await statusWith({ host }), await statusWith({ host }, '/healthz')]).toEqual([403, 403]);
    }
    for (const origin of ['https://site.example', 'null', 'http://127.0.0.1:1']) {
      const upload = { method: 'POST', body: fitsFile(), headers: { origin } };
      expectProblem(await keyless.call('/v1/frames?name=a.fits', upload), 403, /other sites/);
    }
  });

  it('may listen on loopback only', async () => {
    for (const host of ['127.0.0.2', '::1', 'localhost']) await checkListeningAddress(catalog(), host);
    for (const host of ['0.0.0.0', '::', '', '192.0.2.1']) {
      await expect(checkListeningAddress(catalog(), host)).rejects.toThrow(/loopback only/);
    }
  });
});

describe('keys', () => {
  it('are made and revoked by command while the server runs, which then stays locked', async () => {
    const { stdout } = await command(['keys', 'create', '--project', 'default', '--data', data]);
    expect(stdout).toMatch(/^slw_[0-9a-f]{64}\n$/);
    const { key, call } = withKey(stdout.trim());
    expect((await call('/v1/frames')).body.items).toMatchObject([{ name: 'local.fits' }]);
    const rows = await catalog().$queryRaw<unknown[]>`SELECT k::text FROM "ApiKey" k`;
    expect([rows.length, JSON.stringify(rows).includes(key.slice(4))]).toEqual([1, false]);

    const revoked = JSON.parse((await command(['keys', 'revoke', key, '--data', data])).stdout);
    expect(revoked).toMatchObject({ project: 'default', scope: 'write', revokedAt: expect.any(String) });
    expectProblem(await call('/v1/frames'), 401, /revoked/);
    expectProblem(await keyless.call('/v1/frames'), 401, /needs an API key/);
    await checkListeningAddress(catalog(), '0.0.0.0');
  });

  it("are managed by a project's admin", async () => {
    const admin = await member('managed');
    const { key, ...made } = (await admin.post('/v1/keys', { scope: 'read', label: 'portal' })).body;
    expect((await admin.call('/v1/keys')).body.items).toEqual([made, expect.objectContaining({ id: admin.id })]);
    expect((await withKey(key).call('/v1/project')).body.name).toBe('managed');
    await admin.post(`/v1/keys/${made.id}/revoke`);
    expect((await withKey(key).call('/v1/project')).status).toBe(401);
  });

  it("guard the pages, and serve as a browser's password for this site alone", async () => {
    const { key } = await member('browser');
    const authorization = `Basic ${btoa(`anyone:${key}`)}`;
    for (const path of ['/', '/frames']) {
      const { status, headers } = await keyless.call(path, { headers: { accept: 'text/html' } });
      expect([status, headers.get('www-authenticate')]).toEqual([401, expect.stringContaining('Basic')]);
      expect(await statusWith({ authorization, host: 'archive.example' }, path)).toBe(200);
    }
    expect(await statusWith({ authorization, origin: 'https://site.example' })).toBe(403);
    for (const path of ['/openapi.yaml', '/docs', '/docs/json']) expect(await statusWith({}, path)).toBe(200);
  });

  it('take their open event streams with them', async () => {
    const [watcher, writer] = [await member('watched', 'read'), await member('watched')];
    const job = await writer.probe((await writer.frame('a.fits')).id, { gate: join(scratchFolder(), 'never') });
    const headers = { authorization: `Bearer ${watcher.key}` };
    const stream = await fetch(`${server().url}/v1/jobs/${job.id}/events`, { headers });
    expect(stream.status).toBe(200);
    await revokeKey(catalog(), undefined, watcher.id);
    await expect(stream.text()).rejects.toThrow();
    await writer.post(`/v1/jobs/${job.id}/cancel`);
  });
});

describe('two projects', () => {
  let owner: Client & { id: string };
  let other: Client;
  /** One real resource of the owner's for each collection whose routes take an id. */
  const owned: Record<string, string> = {};
  let reduction: any;

  const newest = async (path: string) => (await owner.call(path)).body.items[0].id;
  const located = async (path: string, init: RequestInit) =>
    (await owner.call(path, { method: 'POST', redirect: 'manual', ...init })).headers.get('location')?.split('/').pop();
  const MAKERS: Record<string, () => Promise<string | undefined>> = {
    '/v1/keys': async () => owner.id,
    '/v1/frames': () => newest('/v1/frames'),
    '/v1/jobs': () => newest('/v1/jobs'),
    '/v1/products': () => newest('/v1/products?tag=SPECTRUM'),
    '/v1/reductions': async () => reduction.id,
    '/v1/rules': async () => (await owner.post('/v1/rules', { search: { target: 'nothing' } })).body.id,
    '/v1/webhooks': async () => (await owner.post('/v1/webhooks', { url: `${server().url}/healthz` })).body.id,
    '/v1/uploads': () =>
      located('/v1/uploads', {
        headers: { 'tus-resumable': '1.0.0', 'upload-length': '5760', 'upload-metadata': `filename ${btoa('a.fits')}` },
      }),
    '/uws/async': () => located('/uws/async', { body: new URLSearchParams({ RECIPE: 'probe' }) }),
  };

  beforeAll(async () => {
    [owner, other] = [await member('owner'), await member('other')];
    const raw = scratchFolder();
    writeNight(raw, NIGHT);
    const out = scratchFolder();
    await command(['reduce', raw, '--out', out, '--server', server().url], { SLITWORKS_API_KEY: owner.key });
    expect(JSON.parse(readFileSync(join(out, 'report.json'), 'utf8')).spectra).toHaveLength(1);
    reduction = await owner.ended('reductions', await newest('/v1/reductions'));
    for (const collection of new Set(ROUTES.flatMap((route) => route.collection ?? []))) {
      expect(Object.keys(MAKERS), 'The walk needs a resource of every collection').toContain(collection);
      owned[collection] = (await MAKERS[collection]()) ?? '';
      expect(owned[collection], collection).not.toBe('');
    }
  });

  describe('on every route of openapi.yaml', () => {
    const guarded = ROUTES.filter(({ scope }) => scope);
    async function expectStatus(client: Pick<Client, 'call'>, routes: typeof ROUTES, status: number) {
      expect(routes.length).toBeGreaterThan(0);
      for (const route of routes) {
        const answer = await client.call(...requestFor(route, owned[route.collection ?? '']));
        expect.soft(answer.status, nameOf(route)).toBe(status);
      }
    }

    it('only health is open', async () => {
      const open = ROUTES.filter(({ scope }) => !scope);
      expect(open.map(nameOf)).toEqual(['GET /healthz', 'GET /readyz']);
      await expectStatus(keyless, open, 200);
    });

    it('no key is refused', () => expectStatus(keyless, guarded, 401));

    it('a revoked key is refused', async () => {
      const former = await member('owner');
      await revokeKey(catalog(), undefined, former.id);
      await expectStatus(former, guarded, 401);
    });

    it('too small a scope is refused', async () => {
      await expectStatus(
        await member('owner', 'read'),
        guarded.filter(({ scope }) => scope !== 'read'),
        403,
      );
      await expectStatus(
        await member('owner', 'write'),
        guarded.filter(({ scope }) => scope === 'admin'),
        403,
      );
    });

    it("another project's key learns nothing and changes nothing", async () => {
      const ownersView = async () => {
        const view: Record<string, string> = {};
        for (const route of guarded.filter(({ method }) => method === 'GET')) {
          const { status, bytes } = await owner.call(...requestFor(route, owned[route.collection ?? '']));
          expect.soft(status, `the owner's ${nameOf(route)}`).toBeLessThan(400);
          view[nameOf(route)] = bytes.toString('latin1');
        }
        return view;
      };
      const before = await ownersView();
      const secrets = [...Object.values(owned), ...reduction.products.map(({ sha256 }: any) => sha256), 'science_1'];
      for (const route of guarded) {
        const id = owned[route.collection ?? ''];
        const { status, bytes } = await other.call(...requestFor(route, id));
        if (id) {
          const absent = [...id].map((character, index) => (index < id.length - 8 ? character : '0')).join('');
          const asIfAbsent = (await other.call(...requestFor(route, absent))).bytes.toString().replaceAll(absent, id);
          expect.soft([status, bytes.toString()], nameOf(route)).toEqual([404, asIfAbsent]);
        } else {
          expect.soft(status, nameOf(route)).toBeLessThan(route.method === 'GET' ? 300 : 500);
          expect
            .soft(
              secrets.filter((secret) => bytes.includes(secret)),
              nameOf(route),
            )
            .toEqual([]);
        }
      }
      expect(await ownersView()).toEqual(before);
    });
  });

  it("cannot name each other's ids in a body or a search", async () => {
    const [frame, product] = [owned['/v1/frames'], owned['/v1/products']];
    for (const id of [frame, product]) expect((await other.probe(id)).code).toBe('unknown-input');
    expect((await other.post('/v1/reductions', { frames: [frame] })).body.code).toBe('unknown-input');
    const searches = [`jobs?reduction=${reduction.id}`, `products?reduction=${reduction.id}`, 'frames?kind=science'];
    for (const search of searches) {
      expect((await owner.call(`/v1/${search}`)).body.items).not.toEqual([]);
      expect((await other.call(`/v1/${search}`)).body.items).toEqual([]);
    }
    expect((await owner.call('/frames')).body).toContain('science_1');
    expect((await other.call('/frames')).body).not.toContain('science_1');
  });

  it('see only their own metrics, and the operator those of all', async () => {
    const succeeded = async ({ call }: Client) =>
      Number(/^slitworks_jobs\{status="succeeded"\} (\d+)/m.exec((await call('/metrics')).body)?.[1]);
    const operator = withKey(METRICS_TOKEN);
    const { length } = reduction.jobs;
    expect([await succeeded(other), await succeeded(owner), await succeeded(operator)]).toEqual([0, length, length]);
    expect((await other.call('/metrics')).body).not.toMatch(/http_request|process_/);
    expect((await operator.call('/v1/frames')).status).toBe(401);
  });

  it("do not get each other's answers to an Idempotency-Key", async () => {
    const request = { method: 'POST', body: fitsFile({}, [7]), headers: { 'idempotency-key': 'same' } };
    const idFor = async ({ call }: Client) => (await call('/v1/frames?name=a.fits', request)).body.items[0].id;
    expect(await idFor(owner)).not.toBe(await idFor(other));
  });

  it('share no frame, cached result or master, even of the same bytes', async () => {
    const { bytes } = simulateNight(NIGHT).frames.find(({ kind }) => kind === 'science')!;
    const [mine, theirs] = [await owner.frame('again.fits', bytes), await other.frame('theirs.fits', bytes)];
    expect([mine.name, theirs.name, theirs.id === mine.id]).toEqual(['science_1.fits', 'theirs.fits', false]);

    const cached = async (client: Client, id: string) => {
      const job = await client.post('/v1/jobs', { recipe: 'probe', inputs: [{ id, tag: 'ANY', name: 'same.fits' }] });
      const { status, cachedFrom } = await client.ended('jobs', job.body.id);
      return status === 'succeeded' ? cachedFrom !== undefined : status;
    };
    const runs = [await cached(owner, mine.id), await cached(owner, mine.id), await cached(other, theirs.id)];
    expect(runs).toEqual([false, true, false]);

    const plan = async (client: Client, id: string) =>
      (await client.post('/v1/reductions', { frames: [id], dryRun: true })).bytes.toString();
    expect(await plan(owner, mine.id)).toContain('prd_');
    expect(await plan(other, theirs.id)).toSatisfy((text: string) => text.includes('no-arc') && !text.includes('prd_'));
  });
});

describe('quotas', () => {
  it('hold stored bytes, even against uploads at the same moment', async () => {
    const { upload, probe, call } = await member('small', 'write', { storedBytes: 2 * 5760 });
    const answers = await Promise.all([1, 2, 3, 4].map((pixel) => upload('a.fits', fitsFile({}, [pixel]))));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 200, 413, 413]);
    expectProblem(await upload('a.fits', fitsFile({}, [5])), 413, /11520 bytes of its quota/);
    const kept = answers.findIndex(({ status }) => status === 200);
    expect((await upload('again.fits', fitsFile({}, [kept + 1]))).status).toBe(200);
    expect((await probe(answers[kept].body.items[0].id)).code).toBe('storage-quota');
    expect((await call('/v1/project')).body.usage.storedBytes).toBe(11520);
    await call(`/v1/frames/${answers[kept].body.items[0].id}`, { method: 'DELETE' });
    expect((await upload('a.fits', fitsFile({}, [5]))).status).toBe(200);
  });

  it('hold queued jobs until some end', async () => {
    const { frame, probe, post } = await member('busy', 'write');
    const { stdout } = await command(['projects', 'busy', '--max-queued', '2', '--data', data]);
    expect(JSON.parse(stdout).quotas).toEqual({ storedBytes: null, queuedJobs: 2, requestsPerMinute: null });
    const { id } = await frame('a.fits');
    const gate = join(scratchFolder(), 'never');
    const jobs = await Promise.all([1, 2, 3].map(() => probe(id, { gate })));
    expect(jobs.flatMap(({ code, status }) => (code ? [[status, code]] : []))).toEqual([[429, 'queue-quota']]);
    for (const job of jobs.filter(({ code }) => !code)) await post(`/v1/jobs/${job.id}/cancel`);
    const next = await post('/v1/jobs', { recipe: 'probe', inputs: [{ id, tag: 'ANY' }], priority: 7 });
    expect([next.status, next.body.priority]).toEqual([202, 7]);
    await eventually(async () => expect(await catalog().job.count({ where: { status: 'running' } })).toBe(0));
  });

  it("limit a project's requests over all its keys, and no other's", async () => {
    const [first, second] = [await member('hasty', 'read', { requestsPerMinute: 2 }), await member('hasty')];
    for (const { call } of [first, second]) expect((await call('/v1/frames')).status).toBe(200);
    const refused = await first.call('/v1/jobs');
    expectProblem(refused, 429, /2 requests a minute/);
    expect(Number(refused.headers.get('retry-after'))).toBeGreaterThan(0);
    const { status, headers } = await (await member('calm')).call('/v1/frames');
    expect([status, headers.get('x-ratelimit-limit')]).toEqual([200, '60000']);
  });
});
