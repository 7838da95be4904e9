// The service under load, as real processes. Memory is read from /proc, so these sections need Linux.
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { missingServers } from '../test/support/servers.js';
import { biasFrame, Caller, fitsHeader, forEachIndex, type JobState } from './service/caller.js';
import { type DeploymentKind, type Installation, withInstallation } from './service/installation.js';
import { figure, type Row } from './table.js';

const JOBS = Number(process.env.SLITWORKS_BENCH_JOBS ?? 2000);
const LATENCY_MS = 10_000;
const HEAVY_JOBS = 120;
const MIB = 2 ** 20;

/** A quarter of the jobs warms the processes up. */
async function memoryOverJobs({ apis, workers }: Installation, caller: Caller): Promise<Row> {
  const frameId = await caller.upload('tiny.fits', biasFrame(0));
  const resident: number[] = [];
  for (let quarter = 0; quarter < 5; quarter++) {
    await forEachIndex(0, JOBS / 4, async (index) => {
      const { status, message } = await caller.ended(await caller.submit(`tiny-${quarter}-${index}`, [frameId]));
      if (status !== 'succeeded') throw new Error(`A job ${status}: ${message}`);
    });
    resident.push([...apis, ...workers].reduce((sum, program) => sum + program.residentMegabytes(), 0));
  }
  return {
    ...{ work: `memory of API and workers after ${JOBS} jobs`, value: resident[4], unit: 'MB' },
    ...{ peer: 'before them', peerValue: resident[0], note: `by quarters: ${resident.map(figure).join(', ')}` },
  };
}

async function latencyWhileComputing(caller: Caller): Promise<Row> {
  const frames: string[] = [];
  for (let index = 0; index < 8; index++) frames.push(await caller.upload('large.fits', biasFrame(index, 2048)));
  const jobs: string[] = [];
  await forEachIndex(0, HEAVY_JOBS, async (index) => jobs.push(await caller.submit(`heavy-${index}`, frames)));
  const paths = [`/v1/jobs/${jobs[0]}`, '/v1/jobs?limit=20', '/v1/frames', `/v1/frames/${frames[0]}`];
  for (const path of paths) await caller.bytes(path);

  const times: number[] = [];
  for (const end = performance.now() + LATENCY_MS; performance.now() < end; await sleep(5)) {
    const start = performance.now();
    await caller.bytes(paths[times.length % paths.length]);
    times.push(performance.now() - start);
  }
  const { items } = await caller.json<{ items: JobState[] }>('/v1/jobs?status=queued');
  if (items.length === 0) throw new Error('The workers ran out of jobs during the measurement.');
  // One that has ended meanwhile cannot be cancelled.
  const url = (id: string) => `${caller.url()}/v1/jobs/${id}/cancel`;
  for (const id of jobs.toReversed()) await (await fetch(url(id), { method: 'POST' })).arrayBuffer();

  times.sort((a, b) => a - b);
  const percentile = (share: number) => times[Math.ceil(share * times.length) - 1];
  return {
    ...{ work: '99th percentile of reads while all workers compute', value: percentile(0.99), unit: 'ms' },
    ...{ peer: 'the limit', peerValue: 100, note: `${times.length} requests, median ${figure(percentile(0.5))} ms` },
  };
}

function* gibibyteFrame() {
  yield fitsHeader(16384, 8192, -64);
  const zeros = Buffer.alloc(MIB);
  for (let sent = 0; sent < 1024; sent++) yield zeros;
  yield zeros.subarray(0, 2880 - ((1024 * MIB) % 2880));
}

async function growthOfUpload({ apis: [api] }: Installation): Promise<Row> {
  const before = api.residentMegabytes();
  let peak = before;
  const sampler = setInterval(() => (peak = Math.max(peak, api.residentMegabytes())), 10);
  await new Promise<void>((resolve, reject) => {
    const upload = request(`${api.url}/v1/frames?name=huge.fits`, { method: 'POST' }, (answer) => {
      text(answer).then((body) => (answer.statusCode === 200 ? resolve() : reject(new Error(body))), reject);
    });
    pipeline(gibibyteFrame(), upload).catch(reject);
  }).finally(() => clearInterval(sampler));
  return {
    ...{ work: "growth of the API's memory in a 1 GiB upload", value: peak - before, unit: 'MB' },
    ...{ peer: 'the limit', peerValue: 100, note: `from ${figure(before)} MB` },
  };
}

export async function loadRows(kind: DeploymentKind): Promise<Row[]> {
  if (kind === 'shared' && missingServers().length > 0) {
    console.error(`Skipping what needs ${missingServers().join(', ')}.`);
    return [];
  }
  return withInstallation(kind, {}, async (installation) => {
    const caller = new Caller(installation.apis, AbortSignal.timeout(3_600_000));
    const rows = [
      // First, because a process that has already worked hard could hide the growth in memory that it has freed.
      await growthOfUpload(installation),
      await memoryOverJobs(installation, caller),
      await latencyWhileComputing(caller),
    ];
    return rows.map((row) => ({ ...row, work: `${kind}: ${row.work}` }));
  });
}
