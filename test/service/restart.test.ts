import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { scratchFolder, slitworks } from '../support/outside.js';
import { eventually, fitsFile, httpTo, isAlive, runsIn } from './harness.js';

const data = scratchFolder();
let server: ChildProcess;
let url = '';
const { call, frame, probe, ended } = httpTo(() => url);

async function start() {
  const script = join(import.meta.dirname, 'killable-server.ts');
  server = spawn(process.execPath, ['--import', 'tsx', script, data], { stdio: ['ignore', 'pipe', 'inherit'] });
  url = String((await once(server.stdout!, 'data'))[0]).trim();
}

async function stop(signal: NodeJS.Signals) {
  server.kill(signal);
  return (await once(server, 'exit'))[0];
}

afterAll(() => void server.kill('SIGKILL'));

it('loses nothing that it acknowledged to kill -9, and leaves no process behind', async () => {
  const [diary, gate] = ['diary', 'gate'].map((name) => join(scratchFolder(), name));
  await start();
  const stuck = await probe((await frame('first.fits')).id, { diary, gate });
  const acknowledged: { bytes: Buffer; frameId: string; jobId?: string }[] = [];
  let sent = 0;

  async function feedUntilRefused() {
    for (;;) {
      const bytes = fitsFile({}, [++sent]);
      const entry: (typeof acknowledged)[number] = { bytes, frameId: (await frame('fed.fits', bytes)).id };
      acknowledged.push(entry);
      entry.jobId = (await probe(entry.frameId)).id;
    }
  }

  for (const round of [1, 2]) {
    const feeding = Promise.allSettled([feedUntilRefused(), feedUntilRefused(), feedUntilRefused()]);
    await eventually(() => expect(runsIn(diary).length === round && acknowledged.length >= 12 * round).toBe(true));
    await stop('SIGKILL');
    await feeding;
    await eventually(() => expect(runsIn(diary).filter(isAlive)).toEqual([]));
    await start();
  }

  // An orderly stop hands the job back too. None of the three ends counts against it.
  await eventually(() => expect(runsIn(diary)).toHaveLength(3));
  expect(await stop('SIGTERM')).toBe(0);
  writeFileSync(gate, '');
  await start();
  expect(await ended('jobs', stuck.id)).toMatchObject({ status: 'succeeded', products: [{ tag: 'COPY' }] });

  for (const { bytes, frameId, jobId } of acknowledged) {
    expect((await call(`/v1/frames/${frameId}/content`)).bytes).toEqual(bytes);
    if (!jobId) continue;
    const { products } = await ended('jobs', jobId);
    expect(products).toHaveLength(1);
    expect((await call(`/v1/products/${products[0].id}/content`)).bytes).toEqual(bytes);
    expect((await call(`/v1/jobs/${jobId}/events`)).body.match(/"succeeded"/g)).toHaveLength(1);
  }
  await eventually(() => expect(readdirSync(join(data, 'spool'))).toEqual([]));

  const rival = slitworks(['serve', '--port', '0', '--data', data]);
  expect([rival.status, rival.stderr]).toEqual([1, expect.stringContaining(`in use by process ${server.pid}`)]);
}, 240_000);
