import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { appendFileSync, writeFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { Upload } from 'tus-js-client';
import { describe, expect, it } from 'vitest';
import { ingestFolder } from '../../src/cli/ingest/ingest-folder.js';
import { claimKey, expireKeys } from '../../src/service/idempotency.js';
import { expireUploads, findUpload, UPLOAD_LIFE_MS } from '../../src/service/resources/resumable-uploads.js';
import { primaryCards, rawHdu } from '../formats/support.js';
import { eventually, expectProblem, fitsFile, sha256, useServer } from '../service/harness.js';
import { scratchFolder } from '../support/outside.js';

const { call, frame, server } = useServer({ workers: 0 });
const project = (projectId = 'default') => ({ ...server().service, projectId });
const catalog = () => server().service.catalog;
const noise = (rows: number) => rawHdu(primaryCards(16, [720, rows]), randomBytes(1440 * rows));
const EXTENSION = ["XTENSION= 'IMAGE'", 'BITPIX  = 16', 'NAXIS   = 2'];
const hugeExtension = rawHdu([...EXTENSION, 'NAXIS1  = 20000', 'NAXIS2  = 20000']);

async function storedParts() {
  const keys = [];
  for await (const key of server().service.store.keys()) if (key.startsWith('uploads/')) keys.push(key);
  return keys;
}

describe('Idempotency-Key', () => {
  const post = (path: string, key: string, body: unknown) =>
    call(path, {
      method: 'POST',
      headers: { 'idempotency-key': key, 'content-type': 'application/json' },
      body: JSON.stringify(body),
    });
  const probe = async () => ({ recipe: 'probe', inputs: [{ id: (await frame('a.fits')).id, tag: 'ANY' }] });

  it('repeats the first answer, quoted or bare and in any order of fields, and refuses another payload', async () => {
    const { recipe, inputs } = await probe();
    const first = await post('/v1/jobs', '"one"', { recipe, inputs });
    const again = await post('/v1/jobs', 'one', { inputs, recipe });
    expect([again.status, again.body]).toEqual([202, first.body]);
    expect(again.headers.get('location')).toBe(`/v1/jobs/${first.body.id}`);
    expect([first, again].map(({ headers }) => headers.get('idempotent-replayed'))).toEqual([null, 'true']);
    expectProblem(await post('/v1/jobs', 'one', { recipe, inputs, parameters: {} }), 422, /another request/);
    expectProblem(await post('/v1/jobs', '""', { recipe, inputs }), 400, /1 to 255/);
  });

  it('repeats an error too', async () => {
    const send = () => post('/v1/jobs', 'error', { recipe: 'probe', inputs: [{ id: 'frm_none', tag: 'ANY' }] });
    await send();
    const again = await send();
    expectProblem(again, 422, /frm_none/);
    expect(again.headers.get('idempotent-replayed')).toBe('true');
  });

  it('makes one job of many requests at once', async () => {
    const [body, before] = [await probe(), await catalog().job.count()];
    const answers = await Promise.all(Array.from({ length: 8 }, () => post('/v1/jobs', 'race', body)));
    expect(answers.filter(({ status }) => status !== 202 && status !== 409)).toEqual([]);
    expect(await catalog().job.count()).toBe(before + 1);
  });

  it.each(['jobs', 'reductions'])(
    'makes no second of the %s if the server died before it kept its answer',
    async (type) => {
      const body = type === 'jobs' ? await probe() : { frames: [(await frame('a.fits')).id] };
      const first = await post(`/v1/${type}`, type, body);
      const leave = (heldUntil: Date) =>
        catalog().idempotencyKey.updateMany({ where: { key: type }, data: { answer: null, heldUntil } });
      await leave(new Date(Date.now() + 60_000));
      expectProblem(await post(`/v1/${type}`, type, body), 409, /still at work/);
      await leave(new Date(0));
      const again = await post(`/v1/${type}`, type, body);
      expect([again.status, again.body.id]).toEqual([202, first.body.id]);
    },
  );

  it('knows a form by its files, whatever its boundary, and stores nothing of another', async () => {
    const send = (bytes: Buffer<ArrayBuffer>) => {
      const body = new FormData();
      body.append('file', new Blob([bytes]), 'form.fits');
      return call('/v1/frames', { method: 'POST', headers: { 'idempotency-key': 'form' }, body });
    };
    const [first, again] = [await send(fitsFile({}, [7])), await send(fitsFile({}, [7]))];
    expect([again.body, again.headers.get('idempotent-replayed')]).toEqual([first.body, 'true']);
    expectProblem(await send(fitsFile({}, [8])), 422, /another request/);
    expect((await call(`/v1/frames?sha256=${sha256(fitsFile({}, [8]))}`)).body.items).toEqual([]);
  });

  it('keeps projects apart, and forgets a key after a day', async () => {
    const body = await probe();
    const first = await post('/v1/jobs', 'day', body);
    const other = await claimKey(project('other'), 'day', 'anything');
    expect(other).toMatchObject({ attempt: { resumed: false } });
    if ('attempt' in other) await other.attempt.forget();
    await expireKeys(project(), new Date(Date.now() + 23 * 3_600_000));
    expect((await post('/v1/jobs', 'day', body)).body.id).toBe(first.body.id);
    await expireKeys(project(), new Date(Date.now() + 25 * 3_600_000));
    expect((await post('/v1/jobs', 'day', body)).body.id).not.toBe(first.body.id);
  });
});

describe('tus', () => {
  const TUS = { 'tus-resumable': '1.0.0' };
  const CHUNK = { ...TUS, 'content-type': 'application/offset+octet-stream' };
  const create = (size: number, metadata = `filename ${btoa('t.fits')}`) =>
    call('/v1/uploads', {
      method: 'POST',
      headers: { ...TUS, 'upload-length': String(size), 'upload-metadata': metadata },
    });
  const begin = async (size: number) => (await create(size)).headers.get('location')!;
  const patch = (path: string, at: number, bytes: Uint8Array) =>
    call(path, { method: 'PATCH', headers: { ...CHUNK, 'upload-offset': String(at) }, body: new Uint8Array(bytes) });
  const head = (path: string) => fetch(server().url + path, { method: 'HEAD', headers: TUS });

  it.each([false, true])(
    'lets tus-js-client stop, resume and learn its frame (bytes at creation: %s)',
    async (uploadDataDuringCreation) => {
      const bytes = noise(100);
      const options = {
        endpoint: `${server().url}/v1/uploads`,
        chunkSize: 50_000,
        metadata: { filename: 'étoile.fits' },
        uploadDataDuringCreation,
      };
      const uploadUrl = await new Promise<string>((resolve, onError) => {
        const upload = new Upload(bytes, {
          ...options,
          onError,
          onChunkComplete: () => void upload.abort().then(() => resolve(upload.url!)),
        });
        upload.start();
      });
      expect((await call(new URL(uploadUrl).pathname)).body.offset).toBe(50_000);
      const id = await new Promise((resolve, onError) =>
        new Upload(bytes, {
          ...options,
          uploadUrl,
          onError,
          onSuccess: ({ lastResponse }) => resolve(lastResponse.getHeader('slitworks-frame-id')),
        }).start(),
      );
      expect((await call(`/v1/frames/${id}/content`)).bytes.equals(bytes)).toBe(true);
      expect(await frame('plain.fits', bytes)).toMatchObject({ id, name: 'étoile.fits' });
      expect((await call(new URL(uploadUrl).pathname)).body.frame).toBe(id);
      expect(await storedParts()).toEqual([]);
    },
  );

  it('keeps what came before a connection broke', async () => {
    const bytes = noise(100);
    const path = await begin(bytes.length);
    const broken = request(server().url + path, {
      method: 'PATCH',
      headers: { ...CHUNK, 'upload-offset': 0, 'content-length': bytes.length },
    });
    broken.on('error', () => {}).write(bytes.subarray(0, 10_000));
    await sleep(500);
    broken.destroy();
    await eventually(async () => expect((await head(path)).headers.get('upload-offset')).toBe('10000'));
    const id = (await patch(path, 10_000, bytes.subarray(10_000))).headers.get('slitworks-frame-id');
    expect((await call(`/v1/frames/${id}`)).body.sha256).toBe(sha256(bytes));
  });

  it('lets one of two rivals win, and finishes an upload whose server died at the last byte', async () => {
    const bytes = noise(10);
    const path = await begin(bytes.length + 1);
    const rivals = await Promise.all([patch(path, 0, bytes), patch(path, 0, bytes)]);
    expect(rivals.map(({ status }) => status).sort()).toEqual([204, 409]);
    await catalog().upload.update({ where: { id: path.split('/').at(-1) }, data: { size: bytes.length } });
    const id = (await head(path)).headers.get('slitworks-frame-id');
    expect((await call(`/v1/frames/${id}`)).body.sha256).toBe(sha256(bytes));
    expect(await storedParts()).toEqual([]);
  });

  it('follows the protocol', async () => {
    const { headers } = await call('/v1/uploads', { method: 'OPTIONS' });
    expect(headers.get('tus-extension')).toBe('creation,creation-with-upload,termination,expiration');
    expect([headers.get('tus-max-size'), headers.get('access-control-allow-origin')]).toEqual([String(2 ** 31), null]);
    expectProblem(await call('/v1/uploads', { method: 'POST' }), 412, /Tus-Resumable/);
    expectProblem(await create(2 ** 31 + 1), 413, /2147483648/);
    expectProblem(await create(10, `type ${btoa('x')}`), 400, /filename/);
    expectProblem(await create(0), 415, /empty/);
    const path = await begin(5760);
    expectProblem(await patch(path, 5, fitsFile().subarray(5)), 409, /offset/i);
    expectProblem(await patch(path, 0, noise(10)), 413, /./);
    expect((await call(path, { method: 'DELETE', headers: TUS })).status).toBe(204);
    expect((await head(path)).status).toBe(404);
  });

  it('hides an upload from other projects, and lets it expire', async () => {
    const path = await begin(5760);
    const expires = Date.parse((await patch(path, 0, fitsFile().subarray(0, 100))).headers.get('upload-expires')!);
    expect(Math.abs(expires - Date.now() - UPLOAD_LIFE_MS)).toBeLessThan(120_000);
    await expect(findUpload(project('other'), path.split('/').at(-1)!)).rejects.toThrow(/no upload/);
    await expireUploads(project());
    expect(await storedParts()).toHaveLength(1);
    await expireUploads(project(), expires + 1000);
    expect([(await head(path)).status, await storedParts()]).toEqual([404, []]);
  });

  it('refuses a header that claims too much, across requests, and drops the upload', async () => {
    const bytes = Buffer.concat([noise(2), hugeExtension]);
    const path = await begin(2 ** 30);
    expect((await patch(path, 0, bytes.subarray(0, 5900))).status).toBe(204);
    expectProblem(await patch(path, 5900, bytes.subarray(5900)), 413, /t\.fits.*pixels.*150000000/);
    expect([(await head(path)).status, await storedParts()]).toEqual([404, []]);
  });
});

describe('limits', () => {
  const emptyExtension = rawHdu([...EXTENSION, 'NAXIS1  = 0', 'NAXIS2  = 0']);
  const cases: [string, () => Buffer, RegExp][] = [
    ['pixels', () => Buffer.concat([noise(2), hugeExtension]), /pixels.*150000000/],
    ['pixels in gzip', () => gzipSync(Buffer.concat([noise(2), hugeExtension])), /pixels.*150000000/],
    [
      'declared bytes',
      () =>
        Buffer.concat([
          noise(2),
          rawHdu(["XTENSION= 'BINTABLE'", 'BITPIX  = 8', 'NAXIS   = 2', 'NAXIS1  = 50000', 'NAXIS2  = 50000']),
        ]),
      /bytes.*2147483648/,
    ],
    ['extensions', () => Buffer.concat([noise(2), ...Array(1001).fill(emptyExtension)]), /extensions.*1000/],
    ['cards', () => Buffer.from('SIMPLE  = T'.padEnd(80 * 100_001)), /cards.*100000/],
    ['a gzip bomb', () => gzipSync(Buffer.concat([noise(2), Buffer.alloc(17 * 2 ** 20)])), /after the last HDU/],
  ];

  it.each(cases)('answers while the upload is still open: %s', async (_, bytes, detail) => {
    const sending = request(`${server().url}/v1/frames?name=x.fits`, { method: 'POST' }).on('error', () => {});
    sending.write(bytes());
    const [answer] = await once(sending, 'response');
    expect([answer.statusCode, (await answer.toArray()).join('')]).toEqual([413, expect.stringMatching(detail)]);
    sending.destroy();
  });

  it('takes a gzip file of several members, or with padding after it', async () => {
    const bytes = noise(200);
    const members = [gzipSync(bytes.subarray(0, 5000)), gzipSync(bytes.subarray(5000))];
    for (const file of [Buffer.concat(members), Buffer.concat([...members, Buffer.alloc(300_000)])]) {
      expect((await frame('members.fits.gz', file)).sha256).toBe(sha256(file));
    }
  });
});

describe('downloads', () => {
  it('honours ranges and entity tags', async () => {
    const bytes = noise(2);
    const path = `/v1/frames/${(await frame('r.fits', bytes)).id}/content`;
    const etag = `"${sha256(bytes)}"`;
    const get = (headers: Record<string, string>) => call(path, { headers });
    for (const [range, start, end] of [
      ['2880-2889', 2880, 2889],
      ['5000-', 5000, 5759],
      ['-10', 5750, 5759],
      ['0-99999', 0, 5759],
      ['-99999', 0, 5759],
    ] as const) {
      const part = await get({ range: `bytes=${range}`, 'if-range': etag });
      expect([part.status, part.headers.get('content-range'), part.bytes]).toEqual([
        206,
        `bytes ${start}-${end}/5760`,
        bytes.subarray(start, end + 1),
      ]);
    }
    for (const range of ['bytes=5-2', 'bytes=0-1,5-6', 'rows=1-2']) expect((await get({ range })).bytes).toEqual(bytes);
    expect((await get({ range: 'bytes=0-9', 'if-range': '"other"' })).bytes).toEqual(bytes);
    for (const range of ['bytes=5760-', 'bytes=-0']) {
      const refused = await get({ range });
      expect([refused.status, refused.headers.get('content-range')]).toEqual([416, 'bytes */5760']);
    }
    const unchanged = await get({ 'if-none-match': `"other", W/${etag}` });
    expect([unchanged.status, unchanged.headers.get('etag')]).toEqual([304, etag]);
    expectProblem(await get({ 'if-match': '"other"' }), 412, /ETag/);
    const { headers } = await call(path, { method: 'HEAD' });
    expect([headers.get('content-length'), headers.get('accept-ranges')]).toEqual(['5760', 'bytes']);
  });
});

describe('slitworks ingest', () => {
  function start(folder: string, options: { watch: boolean; server?: string; patienceMs?: number }) {
    const stopping = new AbortController();
    const [lines, notices]: string[][] = [[], []];
    const ended = ingestFolder(folder, {
      ...{ server: server().url, settleMs: 0, patienceMs: 600_000, signal: stopping.signal, ...options },
      onFrame: (outcome, _, file) => lines.push(`${outcome} ${file}`),
      onNotice: (notice) => notices.push(notice),
    });
    return { lines, notices, ended, stop: () => (stopping.abort(), ended) };
  }
  const folders = [scratchFolder(), scratchFolder(), scratchFolder()];

  it('uploads what is new, skips what is known or no frame, and names what is broken', async () => {
    const [folder, known] = [folders[0], noise(2)];
    await frame('known.fits', known);
    const files = {
      'a.fits': known,
      'b.fits.gz': gzipSync(noise(2)),
      'c.fits': noise(4).subarray(0, 4000),
      'd.fits.part': noise(2),
      'log.txt': 'Clouds at midnight.',
    };
    for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes);
    const { ended, lines, notices } = start(folder, { watch: false });
    expect(await ended).toBe(false);
    expect([lines, notices]).toEqual([
      ['known a.fits', 'uploaded b.fits.gz'],
      [expect.stringMatching(/^c\.fits.*cut short/)],
    ]);
  });

  it('waits for a writer that pauses in the data, between extensions or before the gzip trailer', async () => {
    const extension = rawHdu([...EXTENSION, 'NAXIS1  = 2', 'NAXIS2  = 2'], randomBytes(8));
    const mosaic = Buffer.concat([rawHdu([...primaryCards(8, []), 'NEXTEND = 2']), extension, extension]);
    const files = [
      ['data.fits', noise(4), 5760],
      ['mosaic.fits', mosaic, 8640],
      ['zipped.fits.gz', gzipSync(noise(4)), -4],
    ] as const;
    for (const [name, bytes, cut] of files) writeFileSync(join(folders[1], name), bytes.subarray(0, cut));
    writeFileSync(join(folders[1], 'zz-last.fits'), noise(2));
    const { lines, notices, stop } = start(folders[1], { watch: true });
    await eventually(() => expect(lines).toContain('uploaded zz-last.fits'));
    expect(lines).toHaveLength(1);
    for (const [name, bytes, cut] of files) appendFileSync(join(folders[1], name), bytes.subarray(cut));
    await eventually(() => expect(lines).toHaveLength(4));
    await stop();
    for (const [name, bytes] of files)
      expect((await call(`/v1/frames?name=${name}`)).body.items).toMatchObject([{ sha256: sha256(bytes) }]);
    expect(notices).toEqual([]);
  });

  it('outlasts an absent server and a lost answer, or without --watch gives up', async () => {
    let [isAway, losesAnswer] = [true, true];
    const relay = createServer((incoming, outgoing) => {
      if (isAway) return void incoming.socket.destroy();
      const { method, headers, url } = incoming;
      const onward = request(
        server().url + url,
        { method, headers: { ...headers, host: new URL(server().url).host } },
        (answer) => {
          if (method !== 'PATCH' || !losesAnswer)
            return void answer.pipe(outgoing.writeHead(answer.statusCode!, answer.headers));
          losesAnswer = false;
          incoming.socket.destroy();
        },
      );
      incoming.pipe(onward);
    }).listen(0, '127.0.0.1');
    await once(relay, 'listening');
    const url = `http://127.0.0.1:${(relay.address() as AddressInfo).port}`;
    writeFileSync(join(folders[2], 'late.fits'), noise(2));
    await expect(start(folders[2], { watch: false, server: url, patienceMs: 100 }).ended).rejects.toThrow(
      /cannot be reached/,
    );
    const { lines, notices, stop } = start(folders[2], { watch: true, server: url });
    await eventually(() => expect(notices[0]).toMatch(/cannot be reached.*Trying again/));
    isAway = false;
    await eventually(() => expect(lines).toEqual(['uploaded late.fits']));
    await stop();
    relay.close().closeAllConnections();
    expect(losesAnswer).toBe(false);
  });
});
