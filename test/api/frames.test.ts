import { readdirSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { eventually, expectProblem, filesUnder, fitsFile, sha256, useServer } from '../service/harness.js';

const MIB = 2 ** 20;
const { call, upload, frame, probe, ended, data, server, storedKeys } = useServer({ limits: { uploadBytes: MIB } });

function form(...files: [name: string, bytes: Uint8Array, field?: string][]) {
  const body = new FormData();
  for (const [name, bytes, field = 'file'] of files) body.append(field, new Blob([new Uint8Array(bytes)]), name);
  return call('/v1/frames', { method: 'POST', body });
}

const spooled = () => readdirSync(join(data, 'spool'));

async function expectNoTrace(action: () => Promise<void>) {
  const state = async () => [(await call('/v1/frames?limit=1000')).body, await storedKeys()];
  const before = await state();
  await action();
  await eventually(() => expect(spooled()).toEqual([]));
  expect(await state()).toEqual(before);
}

describe('uploads', () => {
  it('takes a file that is not FITS only when asked to, and hands it to a job', async () => {
    const text = Buffer.from('wavelength;species\r\n5460,75;Hg I\r\n5852,49;Ne I\r\n');
    const send = (bytes: Uint8Array) =>
      call('/v1/frames?name=lines.csv&accept=any', { method: 'POST', body: new Uint8Array(bytes) });
    for (const bytes of [text, gzipSync(text)]) {
      const [stored] = (await send(bytes)).body.items;
      expect(stored).toMatchObject({ kind: 'unknown', sha256: sha256(bytes) });
      expect((await call(`/v1/frames/${stored.id}`)).status).toBe(200);
      const { products } = await ended('jobs', (await probe(stored.id, { label: 'x' })).id);
      const copy = await call(`/v1/products/${products[0].id}/content`);
      expect(copy.bytes).toEqual(Buffer.concat([bytes, Buffer.from('x')]));
      expectProblem(await upload('lines.csv', bytes), 415, /not.* FITS/);
    }
    expectProblem(await send(fitsFile().subarray(0, 1000)), 422, /cut short/);
  });

  it('gives the bytes back, and knows them again under another name', async () => {
    const [plain, packed] = [fitsFile({ OBJECT: "'one'" }), gzipSync(fitsFile({ OBJECT: "'two'" }))];
    const { items } = (await form(['a.fits', plain], ['b.fits.gz', packed], ['again.fits', plain])).body;
    expect(items).toMatchObject([
      { name: 'a.fits', sha256: sha256(plain), size: plain.length, target: 'one' },
      { name: 'b.fits.gz', sha256: sha256(packed), target: 'two' },
      items[0],
    ]);
    expect(await frame('other.fits', plain)).toEqual(items[0]);
    expect((await call(`/v1/frames/${items[1].id}/content`)).bytes).toEqual(packed);
    expect(await storedKeys()).toContain(join('default', sha256(plain).slice(0, 2), sha256(plain)));
  });

  it('makes one frame of the same bytes sent at once', async () => {
    const frames = await Promise.all([1, 2, 3, 4].map((n) => frame(`race${n}.fits`, fitsFile({}, [9, 9]))));
    expect(new Set(frames.map(({ id, name }) => id + name)).size).toBe(1);
  });

  it('keeps nothing of what is not FITS, nor of its companions', () =>
    expectNoTrace(async () => {
      const log = Buffer.from('an observing log\n'.repeat(50_000));
      for (const bytes of [log, gzipSync(log), Buffer.from('x'), Buffer.alloc(0)]) {
        expectProblem(await upload('night.log', bytes), 415, /night\.log.*(FITS|empty)/);
      }
      expectProblem(await form(['good.fits', fitsFile({}, [77])], ['night.log', log]), 415, /night\.log/);
    }));

  it('F12: refuses a frame past the limit every time, however it is sent', () =>
    expectNoTrace(async () => {
      const large = fitsFile({}, new Array(MIB).fill(1));
      const unsized = () =>
        call('/v1/frames?name=big.fits', {
          method: 'POST',
          body: new Blob([large]).stream(),
          duplex: 'half',
        } as RequestInit);
      for (const send of [() => upload('big.fits', large), () => form(['big.fits', large]), unsized]) {
        expectProblem(await send(), 413, /big\.fits.*1048576/);
        expectProblem(await send(), 413, /big\.fits.*1048576/);
      }
    }));

  it('F12: gives the expected and actual length of a short frame', () =>
    expectNoTrace(async () => {
      const short = fitsFile({}, new Array(2880).fill(1)).subarray(0, 5760);
      expectProblem(await upload('short.fits', short), 422, /8640.*5760/);
    }));

  it.each([
    ['/v1/frames?name=dropped.fits', 'application/octet-stream', ''],
    [
      '/v1/frames',
      'multipart/form-data; boundary=b',
      '--b\r\nContent-Disposition: form-data; name="file"; filename="d.fits"\r\n\r\n',
    ],
  ])('F12: forgets a connection dropped during an upload to %s', (path, type, preamble) =>
    expectNoTrace(async () => {
      const headers = { 'content-type': type, 'content-length': 500_000 };
      const sending = request(server().url + path, { method: 'POST', headers }).on('error', () => undefined);
      sending.write(Buffer.concat([Buffer.from(preamble), fitsFile({}, [5, 5, 5])]));
      await eventually(() => expect(filesUnder(join(data, 'spool'))).toHaveLength(1));
      sending.destroy();
    }),
  );

  it('names what is wrong with a form', () =>
    expectNoTrace(async () => {
      const send = (type: string, body: string) =>
        call('/v1/frames', { method: 'POST', headers: { 'content-type': type }, body });
      expectProblem(await form(['a.fits', fitsFile(), 'frame']), 400, /"frame".*"file"/);
      expectProblem(await send('application/octet-stream', 'SIMPLE'), 400, /\?name=/);
      expectProblem(await send('multipart/form-data', 'x'), 400, /could not be read/);
      const unfinished = '--b\r\nContent-Disposition: form-data; name="file"; filename="d.fits"\r\n\r\nSIMPLE  = T';
      expectProblem(await send('multipart/form-data; boundary=b', unfinished), 400, /could not be read/);
    }));

  it('F14: reads quoted scaling with a warning, and names a card that is no number', async () => {
    const cards = { BZERO: "'32768'", BSCALE: "'1'", EXPTIME: '3.0D2', NAXIS1: '6', NAXIS2: '6' };
    const stored = [-32768, 0, 32767].flatMap((value) => new Array(12).fill(value));
    const { id, exposureTime } = await frame('quoted.fits', fitsFile(cards, stored));
    const { summary, warnings } = (await call(`/v1/frames/${id}`)).body;
    expect(exposureTime).toBe(300);
    expect(summary.pixels).toMatchObject({ low: 0, median: 32768, maximum: 65535 });
    expect(JSON.stringify(warnings)).toMatch(/BZERO is a number in quotes/);
    await expectNoTrace(async () =>
      expectProblem(await upload('bad.fits', fitsFile({ ...cards, BZERO: "'n/a'" }, stored)), 422, /BZERO/),
    );
  });
});

describe("users' text", () => {
  it.each([
    ['../../escape.fits', 'escape.fits'],
    ['C:\\night\\a.fits', 'a.fits'],
    ['a"; filename="b.sh', 'a"; filename="b.sh'],
    ['$(touch x) `y` %0d%0a.fits', '$(touch x) `y` %0d%0a.fits'],
    ['étoile 星.fits', 'étoile 星.fits'],
  ])('%s stays a name', async (given, name) => {
    const stored = await frame(given, fitsFile({}, [...Buffer.from(given)]));
    expect(stored.name).toBe(name);
    const disposition = (await call(`/v1/frames/${stored.id}/content`)).headers.get('content-disposition')!;
    const [, plain, encoded] = /^attachment; filename="?([\w.+-]+)"?(?:; filename\*=UTF-8''([^\s";]+))?$/.exec(
      disposition,
    )!;
    expect(encoded ? decodeURIComponent(encoded) : plain).toBe(name);

    const [product] = (await ended('jobs', (await probe(stored.id)).id)).products;
    expect(product.name).toBe(`${name}.copy`);
    for (const path of await storedKeys()) expect(path).toMatch(/^default.[0-9a-f]{2}.[0-9a-f]{64}$/);
  });

  it('refuses names that no file can have', async () => {
    expectProblem(await upload('a\r\nSet-Cookie: x', fitsFile()), 400, /control characters/);
    for (const name of ['..', 'folder/', 'x'.repeat(256)])
      expectProblem(await upload(name, fitsFile()), 400, /file name/);
    expectProblem(await call('/v1/frames?target=%00'), 400, /control characters/);
  });

  it('is escaped in the catalog page', async () => {
    await frame('<img src=x onerror=a>.fits', fitsFile({ OBJECT: "'<script>a</script>'" }));
    const { body } = await call('/frames');
    expect(body).toContain('&#60;script&#62;a');
    expect(body).toContain('&#60;img src=x');
    expect(body).not.toMatch(/<script|<img/);
  });
});

describe('search', () => {
  const names = async (query: string) => (await call(`/v1/frames?${query}`)).body.items.map(({ name }: any) => name);

  it('filters, and pages without repeats while frames arrive', async () => {
    for (const day of [1, 2, 3, 4, 5]) {
      await frame(`day${day}`, fitsFile({ OBJECT: `'NGC_${day}'`, 'DATE-OBS': `'2024-03-0${day}T22:00:00'` }));
    }
    expect(await names('target=ngc_3')).toEqual(['day3']);
    expect(await names('target=N_C')).toEqual([]);
    expect(await names('target=%25')).toEqual([]);
    expect(await names('from=2024-03-02&to=2024-03-04T12:00:00')).toEqual(['day3', 'day2']);
    expect(await names('name=day&kind=arc')).toEqual([]);

    const first = (await call('/v1/frames?name=day&limit=3')).body;
    await frame('day6', fitsFile({}, [6, 6]));
    const second = (await call(`/v1/frames?name=day&limit=3&cursor=${first.next}`)).body;
    expect([...first.items, ...second.items].map(({ name }) => name)).toEqual(['day5', 'day4', 'day3', 'day2', 'day1']);
    expect(second.next).toBeNull();
  });

  it('names a wrong parameter, with the valid ones', async () => {
    expectProblem(await call('/v1/frames?knd=arc'), 400, /"knd".*kind, instrument, target/);
    expectProblem(await call('/v1/frames?kind=lamp'), 400, /"kind".*bias, dark, flat/);
    expectProblem(await call('/v1/frames?limit=0'), 400, /"limit".*1/);
    expectProblem(await call('/v1/frames?cursor=x'), 400, /cursor/);
    expectProblem(await call('/v1/frames?from=2024-02-30'), 400, /2024-02-30/);
  });
});

describe('the server', () => {
  it('listens on loopback and answers its operational routes', async () => {
    expect(server().url).toMatch(/^http:\/\/127\.0\.0\.1:/);
    const expected = {
      '/healthz': '"ok"',
      '/readyz': '"ok"',
      '/metrics': 'slitworks_jobs{status="queued"} 0',
      '/openapi.yaml': '/v1/reductions/{id}',
      '/docs': 'swagger-ui',
      '/docs/json': 'uploadFrames',
      '/': '<h1>Reductions',
    };
    for (const [path, text] of Object.entries(expected)) {
      const { status, bytes } = await call(path);
      expect([status, bytes.toString()]).toEqual([200, expect.stringContaining(text)]);
    }
  });

  it('answers every mistake with a problem', async () => {
    const post = (type: string, body: string) =>
      call('/v1/jobs', { method: 'POST', headers: { 'content-type': type }, body });
    expectProblem(await call('/v2/frames'), 404, /no route/);
    expectProblem(await call('/v1/frames/%E0%A4'), 400, /url/);
    expectProblem(await call('/v1/frames', { headers: { padding: 'x'.repeat(20_000) } }), 431, /HTTP/);
    expectProblem(await post('application/json', '{'), 400, /JSON/);
    expectProblem(await post('application/x-www-form-urlencoded', '{}'), 415, /application\/json/);
    for (const path of [
      'frames/x',
      'frames/x/content',
      'jobs/x',
      'jobs/x/events',
      'reductions/x?wait=9',
      'products/x',
      'recipes/x',
    ]) {
      expectProblem(await call(`/v1/${path}`), 404, /There is no \w+ "x"/);
    }
  });
});
