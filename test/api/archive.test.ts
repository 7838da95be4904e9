import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, it } from 'vitest';
import { applyRetention } from '../../src/service/resources/retention.js';
import { applyRules } from '../../src/service/rules/apply-rules.js';
import { indexMissingFrames } from '../../src/service/search/indexing.js';
import { sweep } from '../../src/service/sweeper.js';
import { simulateNight } from '../../src/simulator/index.js';
import { eventually, expectProblem, fitsFile, useServer } from '../service/harness.js';

const { call, post, frame, probe, ended, server, data, storedKeys } = useServer();
const get = async (path: string) => (await call(`/v1/${path}`)).body;
const remove = (path: string) => call(`/v1/${path}`, { method: 'DELETE' });
const names = async (query: string) => (await get(`frames?${query}`)).items.map(({ name }: any) => name);
const isStored = async ({ sha256 }: any) => (await storedKeys()).some((key) => key.endsWith(sha256));
const sweepLater = () => sweep(server().service, new Date(Date.now() + 5_000));

describe('search', () => {
  beforeAll(async () => {
    const places = { east: [0.05, 10], west: [359.95, 10], near: [10, 89.95], far: [190, 89.95], south: [77, -90] };
    for (const [i, [name, [ra, dec]]] of Object.entries(places).entries()) {
      const cards = { RA: ra.toFixed(2), DEC: dec.toFixed(2), OBJECT: `'NGC 1${i}_x'`, INSTRUME: `'I${i % 2}'` };
      const time = { 'DATE-OBS': `'2020-01-0${i + 1}T03:00:00'`, SEEING: `${i % 2}.50`, DOME: i ? 'F' : 'T' };
      await frame(name, fitsFile({ ...cards, ...time, NAXIS1: '2', NAXIS2: '2' }, [1, 2, 3, 4]));
      // Spread over the blocks that a search walks through.
      await server().service.catalog.$executeRaw`SELECT setval('"Frame_seq_seq"', ${9 ** (i + 2)}::bigint)`;
    }
  });

  it.each([
    ['ra=0&dec=10&radius=0.06', ['west', 'east']],
    ['ra=359.99&dec=10&radius=0.05', ['west']],
    ['ra=10&dec=89.95&radius=0.101', ['far', 'near']],
    ['ra=10&dec=89.95&radius=0.099', ['near']],
    ['ra=300&dec=-89.9&radius=0.11', ['south']],
    ['ra=0&dec=50&radius=90', ['far', 'near', 'west', 'east']],
    ['night=2020-01-01', ['west']],
    ['instrument=I1', ['far', 'west']],
    ['target=gc 12', ['near']],
    ['target=1__', []],
    ['header=seeing=1.5', ['far', 'west']],
    ['header=SEEING=0.5&header=DOME=F&instrument=I0', ['south', 'near']],
  ])('finds %s', async (query, expected) => expect(await names(query)).toEqual(expected));

  it('pages, and indexes the frames of an earlier release', async () => {
    const { catalog } = server().service;
    await catalog.frameIndex.deleteMany();
    await catalog.frame.updateMany({ data: { night: null } });
    await indexMissingFrames(catalog);
    const { items, next } = await get('frames?target=ngc&limit=2');
    expect(items.map(({ night }: any) => night)).toEqual(['2020-01-04', '2020-01-03']);
    expect(await names(`target=ngc&cursor=${next}`)).toEqual(['near', 'west', 'east']);
  });

  it('refuses what makes no sense', async () => {
    expectProblem(await call('/v1/frames?ra=1&dec=2'), 400, /needs all of/);
    expectProblem(await call('/v1/frames?header=SEEING'), 400, /keyword and its value/);
    expectProblem(await call('/v1/frames?night=2020-02-30'), 400, /not a time/);
  });
});

describe('deletion', () => {
  const run = async (id: string, label: string) => ended('jobs', (await probe(id, { label })).id);

  it("keeps a frame's record for its products, and lets it come again", async () => {
    const bytes = fitsFile({ OBJECT: "'doomed'" });
    const file = await frame('a.fits', bytes);
    const [product] = (await run(file.id, 'x')).products;
    expect([(await remove(`frames/${file.id}`)).status, (await remove(`frames/${file.id}`)).status]).toEqual([
      204, 204,
    ]);
    expectProblem(await call(`/v1/frames/${file.id}/content`), 410, /was deleted/);
    expectProblem(await post('/v1/reductions', { frames: [file.id] }), 410, /was deleted/);
    expect([(await probe(file.id)).status, await names('target=doomed'), await names('name=a.fits')]).toEqual([
      410,
      [],
      [],
    ]);
    const [input] = (await get(`products/${product.id}`)).provenance.inputs;
    expect(await get(`frames/${input.id}`)).toMatchObject({ sha256: file.sha256, deletedAt: expect.any(String) });
    await sweepLater();
    expect([await isStored(file), await isStored(product)]).toEqual([false, true]);

    expect((await frame('b.fits', bytes)).id).toBe(file.id);
    expect([await names('target=doomed'), (await call(`/v1/frames/${file.id}/content`)).bytes]).toEqual([
      ['b.fits'],
      bytes,
    ]);
  });

  it('lets only one win of a deletion and a job on the same frame', async () => {
    for (let round = 0; round < 12; round++) {
      const { id } = await frame('race.fits', fitsFile({ ROUND: String(round) }));
      const deleted = sleep(2 * round).then(() => remove(`frames/${id}`));
      const [{ status }, job] = await Promise.all([deleted, probe(id, { gate: join(data, 'never') })]);
      expect(status).toBe(job.code === 'deleted' ? 204 : 409);
      if (job.id) await post(`/v1/jobs/${job.id}/cancel`);
    }
  });

  it('keeps shared bytes until their last row goes, and the cache right', async () => {
    const { id } = await frame('c.fits', fitsFile({ OBJECT: "'shared'" }));
    const [first, second] = [await run(id, 'y'), await run(id, 'y')];
    await remove(`products/${first.products[0].id}`);
    await sweepLater();
    const third = await run(id, 'y');
    expect([third.cachedFrom, await isStored(third.products[0])]).toEqual([second.id, true]);
    for (const { products } of [second, third]) await remove(`products/${products[0].id}`);
    await sweepLater();
    expect(await isStored(first.products[0])).toBe(false);
    const fourth = await run(id, 'y');
    expect([fourth.cachedFrom, await isStored(fourth.products[0])]).toEqual([undefined, true]);
  });

  it('spares what a job still needs, on request and by age', async () => {
    const [busy, idle] = [await frame('d.fits', fitsFile({ N: '1' })), await frame('e.fits', fitsFile({ N: '2' }))];
    const job = await probe(busy.id, { gate: join(data, 'never') });
    expectProblem(await remove(`frames/${busy.id}`), 409, new RegExp(job.id));
    const keep = (body: object) =>
      call('/v1/retention', {
        method: 'PUT',
        body: JSON.stringify(body),
        headers: { 'content-type': 'application/json' },
      });
    expect((await keep({ frameDays: 10 })).body).toEqual({ frameDays: 10 });
    await applyRetention(server().service, Date.now() + 9 * 86_400_000);
    expect((await get(`frames/${idle.id}`)).deletedAt).toBeUndefined();
    await applyRetention(server().service, Date.now() + 11 * 86_400_000);
    expect(await names('')).toEqual(['d.fits']);
    expect((await get('products')).items).not.toEqual([]);
    await keep({ productDays: 1 });
    await applyRetention(server().service, Date.now() + 2 * 86_400_000);
    expect((await get('products')).items).toEqual([]);
    await keep({});
    await post(`/v1/jobs/${job.id}/cancel`);
  });
});

describe('a standing rule', () => {
  const night = (seed: number, start: string) =>
    simulateNight({
      seed,
      start,
      detector: { height: 60 },
      calibrations: { biases: 2, darks: 0, flats: 2 },
      exposures: [{ sources: [{ offset: 3, continuum: 3000 }] }],
    }).frames;
  const [earlier, own] = [night(1, '2024-03-05T02:00:00'), night(2, '2024-03-10T02:00:00')];
  const send = async (frames: typeof own, pattern: RegExp, prefix = '') => {
    const sent = [];
    for (const { name, bytes } of frames.filter((file) => pattern.test(file.name)))
      sent.push(await frame(prefix + name, bytes));
    return sent;
  };
  let rule: string;
  /** Lets the settling time pass, and three rounds race for the work as processes would. */
  async function settle() {
    const { service } = server();
    await service.catalog.arrival.updateMany({ data: { createdAt: new Date(0) } });
    await Promise.all([applyRules(service), applyRules(service), applyRules(service)]);
    await eventually(async () => expect(await service.catalog.ruleFrame.count({ where: { due: true } })).toBe(0));
    const { items } = await get('reductions');
    return { count: items.length, latest: items[0] && (await ended('reductions', items[0].id)) };
  }
  const uncached = ({ jobs }: any) => jobs.flatMap(({ recipe, cachedFrom }: any) => (cachedFrom ? [] : recipe));
  const codes = ({ products }: any) =>
    products.find(({ tag }: any) => tag === 'SPECTRUM').reasons.map(({ code }: any) => code);

  it('is checked when it is made', async () => {
    expectProblem(await post('/v1/rules', { parameters: { nonsense: 1 } }), 400, /nonsense/);
    expectProblem(await post('/v1/rules', { search: { ra: 1 } }), 400, /cone/);
    rule = (await post('/v1/rules', { settleSeconds: 3600 })).body.id;
    await post('/v1/rules', { search: { target: 'another' }, settleSeconds: 0 });
  });

  it("waits for a pause, then reduces once with another night's frames", async () => {
    await send(earlier, /bias|flat|arc/, 'old-');
    const [science] = await send(own, /science/);
    await applyRules(server().service);
    expect([(await get('reductions')).items, (await get(`rules/${rule}`)).idle]).toEqual([[], false]);
    const { count, latest } = await settle();
    expect([count, codes(latest)]).toEqual([1, expect.arrayContaining(['arc-of-another-night'])]);
    expect((await get(`rules/${rule}/frames`)).items).toMatchObject([{ frameId: science.id, reductionId: latest.id }]);
  });

  it('does nothing for worse calibrations, or when masters stand in for deleted frames', async () => {
    for (const { id } of (await get('frames?name=old-')).items) await remove(`frames/${id}`);
    await send(night(3, '2024-03-01T02:00:00'), /bias/, 'older-');
    expect([(await settle()).count, (await get(`rules/${rule}`)).idle]).toEqual([1, true]);
  });

  it('reduces again for better ones', async () => {
    await send(own, /bias|flat|arc/);
    const { count, latest } = await settle();
    expect([count, codes(latest).filter((code: string) => code.endsWith('night'))]).toEqual([2, []]);
    expect((await settle()).count).toBe(2);
  });

  it('is followed by reprocessing, in which only the changed step runs', async () => {
    const request = { search: { night: '2024-03-09' }, parameters: { method: 'aperture' } };
    const { body } = await post('/v1/reprocessing', request);
    const made = await ended('reductions', body.reductions[0].id);
    expect([made.jobs.length, uncached(made)]).toEqual([4, ['extract']]);
  });

  it('ends, and its masters go with the last reduction that has them', async () => {
    await remove(`rules/${rule}`);
    const [last, ...others] = (await get('reductions')).items;
    const masters = () => server().service.catalog.master.count();
    for (const { id } of others) expect((await remove(`reductions/${id}`)).status).toBe(204);
    expect(await masters()).toBe(3);
    await remove(`reductions/${last.id}`);
    expect([await masters(), (await get('reductions')).items]).toEqual([0, []]);
    expectProblem(await call(`/v1/reductions/${last.id}/archive`), 410, /deleted/);
    expect((await call(`/v1/reductions/${last.id}/report`)).status).toBe(200);
  });
});
