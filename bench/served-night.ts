import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { findShared } from './measure.js';
import { Caller } from './service/caller.js';
import { withInstallation } from './service/installation.js';
import { figure, type Row } from './table.js';

const NIGHTS = 6;
/** The server warms up meanwhile. */
const IDLE_SECONDS = 6;
const PATIENCE_MS = 300_000;
const PYPEIT = { name: 'PypeIt 1.12 (stated, not run)', seconds: 120 };

interface RawFile {
  name: string;
  bytes: Buffer;
}

interface Reduced {
  status: string;
  finishedAt?: string;
  jobs: { id: string; recipe: string }[];
  products: { name: string }[];
}

/** Uploads files and reduces them. The time runs from the first byte sent until every product is stored and listed. */
async function reduce(caller: Caller, key: string, files: RawFile[]) {
  const headers = { authorization: `Bearer ${key}` };
  const form = new FormData();
  for (const { name, bytes } of files) form.append('file', new Blob([new Uint8Array(bytes)]), name);
  const start = performance.now();
  const { items } = await caller.json<{ items: { id: string; name: string; kind: string }[] }>('/v1/frames', {
    method: 'POST',
    headers,
    body: form,
  });
  const uploadSeconds = (performance.now() - start) / 1000;
  const { id } = await caller.json<{ id: string }>('/v1/reductions', {
    method: 'POST',
    headers: { ...headers, 'content-type': 'application/json' },
    body: JSON.stringify({ frames: items.map((frame) => frame.id) }),
  });
  let reduction: Reduced;
  do reduction = await caller.json(`/v1/reductions/${id}?wait=30`, { headers });
  while (!reduction.finishedAt);
  const seconds = (performance.now() - start) / 1000;

  const spectra = reduction.products.filter(({ name }) => name.endsWith('.spec.fits')).length;
  if (reduction.status !== 'succeeded' || spectra === 0)
    throw new Error('No spectrum came, so the time means nothing.');
  for (const job of reduction.jobs) {
    const { cachedFrom } = await caller.json<{ cachedFrom?: string }>(`/v1/jobs/${job.id}`, { headers });
    if (cachedFrom) throw new Error(`A job of ${job.recipe} came from the cache.`);
  }
  const note = `${reduction.jobs.length} jobs, ${spectra} spectra, ${figure(uploadSeconds)} s to upload`;
  return { seconds, note, frames: items };
}

type Timing = Awaited<ReturnType<typeof reduce>>;

const middle = (runs: Timing[]) => runs.toSorted((a, b) => a.seconds - b.seconds)[runs.length >> 1];

/** A real night through the embedded server. Each run has a project of its own, so it finds no product or solution. */
export async function servedNightRows(): Promise<Row[]> {
  const raw = findShared('data/longslit/kast_blue/raw');
  if (!raw) return [];
  const files = readdirSync(raw).map((name) => ({ name, bytes: readFileSync(join(raw, name)) }));
  return withInstallation('embedded', { env: { SLITWORKS_WARM_UP: '1' } }, async ({ apis, newKey }) => {
    const caller = new Caller(apis, AbortSignal.timeout(PATIENCE_MS));
    await sleep(IDLE_SECONDS * 1000);
    const nights: Timing[] = [];
    for (let run = 0; run < NIGHTS; run++) nights.push(await reduce(caller, newKey(`night-${run}`), files));

    const late = nights[0].frames.findLast(({ kind }) => kind === 'science')?.name;
    const frames: Timing[] = [];
    for (let run = 0; run < 3; run++) {
      const key = newKey(`frame-${run}`);
      await reduce(
        caller,
        key,
        files.filter(({ name }) => name !== late),
      );
      frames.push(
        await reduce(
          caller,
          key,
          files.filter(({ name }) => name === late),
        ),
      );
    }

    const row = (work: string, { seconds, note }: Timing, peer = PYPEIT): Row => ({
      work,
      value: seconds,
      unit: 's',
      peer: peer.name,
      peerValue: peer.seconds,
      note,
    });
    const night = middle(nights.slice(1));
    return [
      row("kast_blue, upload to last product, a new server's first night", nights[0]),
      row('kast_blue, upload to last product, later nights', night),
      row('one more science frame, calibrations in the catalog', middle(frames), {
        name: 'the whole night',
        seconds: night.seconds,
      }),
    ];
  });
}
