import { execFile } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Ajv } from 'ajv';
import { unzipSync } from 'fflate';
import { beforeAll, describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { numericColumn, readFits, type TableHdu } from '../../src/formats/index.js';
import { packageFile } from '../../src/package-files.js';
import { type NightOptions, simulateNight, writeNight } from '../../src/simulator/index.js';
import { expectProblem, filesUnder, fitsFile, sha256, useServer } from '../service/harness.js';
import { BIN, hasProgram, scratchFolder } from '../support/outside.js';

const { call, post, frame, ended, server } = useServer({ webhooks: { allow: '127.0.0.1' } });
const run = promisify(execFile);

const SMALL: NightOptions = { detector: { height: 100 }, calibrations: { biases: 3, flats: 3 } };
const night = scratchFolder();
const raw = join(night, 'raw');

async function uploadNight(options: NightOptions): Promise<any[]> {
  const frames = [];
  for (const { name, kind, bytes } of simulateNight(options).frames)
    frames.push({ ...(await frame(name, bytes)), truth: kind });
  return frames;
}
const idsOf = (frames: any[]) => frames.map(({ id }) => id);
const reduce = async (request: object) => ended('reductions', (await post('/v1/reductions', request)).body.id);

const productHashes = (folder: string) =>
  Object.fromEntries(
    filesUnder(folder)
      .filter((file) => /\.(fits|png)$/.test(file))
      .map((file) => [file, sha256(readFileSync(join(folder, file)))]),
  );

async function reduceByCommand(folder: string, ...options: string[]) {
  const out = scratchFolder();
  const { code = 0 } = await run(process.execPath, [BIN, 'reduce', folder, '--out', out, ...options]).catch(
    (error) => error,
  );
  const page = sha256(readFileSync(join(out, 'report.html')));
  return {
    code,
    page,
    products: productHashes(out),
    report: JSON.parse(readFileSync(join(out, 'report.json'), 'utf8')),
  };
}

let frames: any[];
let local: Awaited<ReturnType<typeof reduceByCommand>>;
beforeAll(async () => {
  writeNight(raw, SMALL);
  writeFileSync(join(raw, 'night.log'), 'Clouds at dawn.\n');
  mkdirSync(join(raw, 'copies'));
  copyFileSync(join(raw, 'science_1.fits'), join(raw, 'copies/zz.fits'));
  [frames, local] = await Promise.all([uploadNight(SMALL), reduceByCommand(raw)]);
});

describe('through the server', () => {
  it('reduce writes byte for byte the products, and the report, of a local run', async () => {
    expect(local.report.spectra.length).toBeGreaterThan(1);
    expect(await reduceByCommand(raw, '--server', server().url)).toEqual(local);
  });

  // The planner would leave an unlit frame out. With its kind stated, the recipe gets to refuse it.
  it.each([
    ['does without a refused flat', 'flat', true],
    ['refuses what needs a refused arc', 'arc', false],
  ])('a reduction %s, as a local run does', async (_, kind, givesSpectra) => {
    const folder = scratchFolder();
    writeNight(folder, { ...SMALL, calibrations: { biases: 0, flats: Number(kind === 'flat'), [`${kind}Level`]: 0 } });
    const stated = ['--fact', `${kind}_*:kind=${kind}`];
    const [here, there] = await Promise.all([
      reduceByCommand(folder, ...stated),
      reduceByCommand(folder, ...stated, '--server', server().url, '--standalone'),
    ]);
    expect(there).toEqual(here);
    expect([there.code, there.report.spectra.length > 0]).toEqual([3, givesSpectra]);
    expect(there.report.steps.at(-1).reasons).toContainEqual(expect.objectContaining({ code: 'calibration-missing' }));
  });

  it.runIf(hasProgram('curl', '--version'))('the curl commands of docs/api.md fetch the whole night', async () => {
    const [, script] = /```sh\n(.*?)```/s.exec(readFileSync(packageFile('docs/api.md'), 'utf8'))!;
    await run('sh', ['-c', script], { cwd: night, env: { ...process.env, SERVER: server().url } });
    const {
      'report.json': report,
      'report.html': page,
      ...products
    } = unzipSync(readFileSync(join(night, 'night.zip')));
    expect(Object.fromEntries(Object.entries(products).map(([file, bytes]) => [file, sha256(bytes)]))).toEqual(
      local.products,
    );
    expect(Buffer.from(page).toString()).toContain('src="data:image/png;base64,');
    expect(JSON.parse(Buffer.from(report).toString()).spectra).toHaveLength(local.report.spectra.length);
  });
});

describe('pictures and trends', () => {
  it('gives thumbnails and sparklines with ETags', async () => {
    const { id, products } = await reduce({ frames: idsOf(frames) });
    const tags = products.map(({ tag }: any) => tag === 'QUICK_LOOK');
    expect([tags[0], tags.at(-1), tags]).toEqual([false, true, tags.toSorted()]);
    const listed = async (query: string) => (await call(`/v1/products?reduction=${id}${query}`)).body.items.length;
    expect([await listed(''), await listed('&tag=QUICK_LOOK')]).toEqual([
      tags.indexOf(true),
      tags.length - tags.indexOf(true),
    ]);

    const thumbnail = `/v1/frames/${frames[0].id}/thumbnail`;
    const sparkline = `/v1/products/${products.find(({ spectrum }: any) => spectrum).id}/sparkline`;
    expect((await call(thumbnail)).bytes.toString('latin1', 1, 4)).toBe('PNG');
    expect((await call(sparkline)).body).toMatchObject({ unit: 'adu', wave: { length: 240 }, flux: { length: 240 } });
    for (const path of [thumbnail, sparkline, '/v1/quality']) {
      const headers = { 'if-none-match': (await call(path)).headers.get('etag')! };
      expect((await fetch(server().url + path, { headers })).status).toBe(304);
    }
    expectProblem(await call(`/v1/products/${products[0].id}/sparkline`), 422, /MASTER_BIAS/);
    expectProblem(await call(`/v1/products/${products.at(-1).id}/sparkline`), 422, /no spectrum/);
    expectProblem(await call(`/v1/frames/${(await frame('row.fits', fitsFile())).id}/thumbnail`), 422, /no image/);
  });

  it('lists each calibration once, with its night and figures', async () => {
    const { products } = await reduce({ frames: idsOf(frames) });
    const { items } = (await call('/v1/quality')).body;
    const [bias, arc] = ['MASTER_BIAS', 'WAVE_SOLUTION'].map((tag) => products.find((made: any) => made.tag === tag));
    const pointOf = ({ id }: any) => items.find(({ productId }: any) => productId === id);
    expect(pointOf(bias)).toMatchObject({
      night: expect.stringMatching(/^\d{4}-/),
      figures: { biasLevel: bias.quality.level, readNoise: bias.quality.readNoise },
    });
    expect(pointOf(arc).figures.resolution).toBeCloseTo(arc.quality.center / arc.quality.fwhmAngstrom);
    expect(items.filter(({ tag }: any) => tag === 'MASTER_BIAS')).toHaveLength(1);
    expect((await call(`/v1/quality?instrument=${pointOf(bias).instrument}`)).body.items).toContainEqual(pointOf(bias));
    expect((await call('/v1/quality?instrument=other')).body.items).toEqual([]);
  });
});

describe('a reduction', () => {
  it('can be planned without running, with what the caller states', async () => {
    const before = (await call('/v1/reductions')).body;
    const { id } = frames.find(({ truth }) => truth === 'science');
    const others = idsOf(frames).filter((other) => other !== id);
    const stated = { id, name: 'mine.fits', overrides: { kind: 'standard' } };
    const { status, body } = await post('/v1/reductions', { frames: [...others, stated], dryRun: true });
    expect([status, body.steps.map(({ recipe }: any) => recipe)]).toEqual([
      200,
      ['bias', 'flat', 'wavecal', 'extract'],
    ]);
    expect(body.frames).toContainEqual(expect.objectContaining({ id, name: 'mine.fits', kind: 'standard' }));
    expect((await call('/v1/reductions')).body).toEqual(before);
  });

  it('is refused with every mistake named', async () => {
    const refuses = async (change: object, status: number, detail: RegExp) =>
      expectProblem(await post('/v1/reductions', { frames: idsOf(frames), ...change }), status, detail);
    await refuses({ dryrun: true }, 400, /"dryrun".*dryRun/);
    await refuses({ parameters: { medum: 'air' } }, 400, /"medum".*medium/);
    await refuses({ parameters: { medium: 'water' } }, 400, /"medium".*vacuum/);
    await refuses({ instrument: { nme: 'x' } }, 400, /nme/);
    await refuses({ frames: [] }, 400, /"frames"/);
    await refuses({ frames: ['frm_none'] }, 422, /frm_none/);
    await refuses({ frames: new Array(5001).fill('x') }, 413, /5000/);
  });

  it('ends at once, saying why, when there is nothing to run', async () => {
    const { body } = await post('/v1/reductions', { frames: [(await frame('row.fits', fitsFile())).id] });
    expect(body).toMatchObject({ status: 'succeeded', jobs: [], refused: [{ code: 'nothing-to-reduce' }] });
  });

  it('runs again only the steps that a new parameter touches, and answers as openapi.yaml says', async () => {
    await reduce({ frames: idsOf(frames) });
    const { id, jobs, products } = await reduce({ frames: idsOf(frames), parameters: { 'extract.medium': 'vacuum' } });
    expect(jobs.filter(({ cachedFrom }: any) => !cachedFrom).map(({ recipe }: any) => recipe)).toEqual(['extract']);

    const events = [...(await call(`/v1/reductions/${id}/events`)).body.matchAll(/^event: reduction\ndata: (.*)$/gm)];
    const progress = events.map((match) => JSON.parse(match[1]).progress);
    expect([progress[0], progress.at(-1), progress]).toEqual([0, 1, progress.toSorted((a, b) => a - b)]);

    const { paths, components } = parse(readFileSync(packageFile('openapi.yaml'), 'utf8'));
    const ajv = new Ajv({ strict: false, validateFormats: false });
    const tus = { 'tus-resumable': '1.0.0', 'upload-length': '5760', 'upload-metadata': `filename ${btoa('a.fits')}` };
    const upload = await call('/v1/uploads', { method: 'POST', headers: tus });
    const ids: Record<string, string> = {
      uploads: upload.headers.get('location')!.split('/').pop()!,
      rules: (await post('/v1/rules', { search: { target: 'nothing' } })).body.id,
      webhooks: (await post('/v1/webhooks', { url: `${server().url}/healthz` })).body.id,
      frames: frames[0].id,
      jobs: jobs.at(-1).id,
      reductions: id,
      products: products.find(({ spectrum }: any) => spectrum).id,
      recipes: 'bias',
    };
    const described = Object.entries<any>(paths).filter(
      ([, { get }]) => get?.responses[200].content['application/json'],
    );
    expect(described.length).toBeGreaterThan(10);
    for (const [path, { get }] of described) {
      const { status, body } = await call(path.replace(/\{\w+\}/, ids[path.split('/')[2]]));
      ajv.validate({ ...get.responses[200].content['application/json'].schema, components }, body);
      expect([path, status, ajv.errors]).toEqual([path, 200, null]);
    }
    for (const type of ['rules', 'webhooks']) await call(`/v1/${type}/${ids[type]}`, { method: 'DELETE' });
  });

  it('can be cancelled while it waits for a worker', async () => {
    const gate = join(scratchFolder(), 'gate');
    const inputs = [{ id: frames[0].id, tag: 'ANY' }];
    for (const label of ['a', 'b']) await post('/v1/jobs', { recipe: 'probe', inputs, parameters: { gate, label } });
    const { id } = (await post('/v1/reductions', { frames: idsOf(frames) })).body;
    expectProblem(await call(`/v1/reductions/${id}/report`), 409, /not ended/);
    await post(`/v1/reductions/${id}/cancel`);
    writeFileSync(gate, '');
    const { status, jobs, products } = await ended('reductions', id);
    expect([status, new Set(jobs.map((job: any) => job.status)), products]).toEqual([
      'cancelled',
      new Set(['cancelled']),
      [],
    ]);
  });

  it('F11: keeps apart two stars in each of two frames of one name', async () => {
    const nightOf = (start: string, continuum: number) => {
      const sources = [
        { offset: -20, continuum },
        { offset: 20, continuum: 3 * continuum },
      ];
      return uploadNight({ ...SMALL, start, exposures: [{ name: 'obj001.fits', target: 'Pair', sources }] });
    };
    const both = [...(await nightOf('2024-05-01T02:00:00', 1000)), ...(await nightOf('2024-05-09T02:00:00', 2000))];
    const parents = idsOf(both.filter(({ name }) => name === 'obj001.fits'));
    const { id, products } = await reduce({ frames: idsOf(both) });
    const archive = unzipSync((await call(`/v1/reductions/${id}/archive`)).bytes);

    const stars = [];
    for (const product of products.filter(({ spectrum }: any) => spectrum)) {
      const { bytes, headers } = await call(`/v1/products/${product.id}/content`);
      expect(sha256(archive[product.file])).toBe(sha256(bytes));
      const flux = numericColumn((readFits(bytes)[1] as TableHdu).readTable(), 'FLUX')
        .slice(400, 600)
        .sort()[100];
      const { inputs } = (await call(`/v1/products/${product.id}`)).body.provenance;
      const parent = parents.indexOf(inputs.find(({ type }: any) => type === 'frame').id);
      stars.push({ flux, parent, download: headers.get('content-disposition') });
    }
    stars.sort((a, b) => a.flux - b.flux);
    expect(new Set(stars.map(({ download }) => download)).size).toBe(4);
    expect(stars.map(({ parent }) => parent)).toEqual([0, 1, 0, 1]);
    [1, 2, 3, 6].forEach((ratio, index) => expect(stars[index].flux / stars[0].flux / ratio).toBeCloseTo(1, 1));
  });
});
