import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { biasFrame, Caller, forEachIndex, sha256 } from './caller.js';
import { faultsOf } from './faults.js';
import { type DeploymentKind, type Installation, withInstallation } from './installation.js';

export interface ChaosOptions {
  jobs: number;
  faults: number;
  seed: number;
  /** The run fails if it takes longer. */
  seconds: number;
  apis?: number;
  /** The product hashes of a calm run with at least as many jobs. */
  calm?: readonly string[];
  onFault?(name: string, number: number): void;
}

export interface ChaosReport {
  /** Broken promises. */
  violations: string[];
  /** Of each job's product, as downloaded. */
  hashes: string[];
  faults: Record<string, number>;
  /** Jobs that were started more than once, and requests that were sent again: the faults did hit something. */
  restartedJobs: number;
  setbacks: Record<string, number>;
  seconds: number;
}

interface Acknowledged {
  frameId: string;
  jobId: string;
}

const chanceOf = (...words: unknown[]) => createHash('sha256').update(words.join()).digest().readUInt32BE() / 2 ** 32;

/** Every kind once in each round, in an order that the seed decides. */
function schedule(kinds: string[], { faults, seed }: ChaosOptions): string[] {
  const round = (number: number) => kinds.toSorted((a, b) => chanceOf(seed, number, a) - chanceOf(seed, number, b));
  return Array.from({ length: faults }, (_, index) => round(Math.floor(index / kinds.length))[index % kinds.length]);
}

/** Feeds the jobs in one batch for each fault, which strikes while its batch is on the way. */
async function feed(installation: Installation, caller: Caller, options: ChaosOptions, report: ChaosReport) {
  const { jobs, seed } = options;
  const faults = faultsOf(installation);
  const names = schedule(Object.keys(faults), options);
  const batches = Math.max(1, names.length);
  const startOf = (batch: number) => Math.floor((Math.max(0, batch) * jobs) / batches);
  const acknowledged: Acknowledged[] = [];

  for (let batch = 0; batch < batches; batch++) {
    // A backlog may meet the next fault too, but no more: five dead workers would rightly fail a job.
    await forEachIndex(startOf(batch - 2), startOf(batch - 1), (index) => caller.ended(acknowledged[index].jobId));
    const [from, to, name] = [startOf(batch), startOf(batch + 1), names[batch]];
    const trigger = from + Math.floor(0.7 * chanceOf(seed, batch, 'when') * (to - from));
    await forEachIndex(from, to, async (index) => {
      const frameId = await caller.upload(`bias-${index}.fits`, biasFrame(index));
      acknowledged[index] = { frameId, jobId: await caller.submit(`chaos-${index}`, [frameId]) };
      if (!name || index !== trigger) return;
      options.onFault?.(name, batch + 1);
      report.faults[name] = (report.faults[name] ?? 0) + 1;
      await sleep(100 * chanceOf(seed, batch, 'delay'));
      await faults[name](chanceOf(seed, batch, 'how'));
    });
  }
  return acknowledged;
}

async function audit(caller: Caller, acknowledged: Acknowledged[], { calm }: ChaosOptions, report: ChaosReport) {
  await forEachIndex(0, acknowledged.length, async (index) => {
    const { frameId, jobId } = acknowledged[index];
    const check = (holds: boolean, otherwise: string) => holds || report.violations.push(`${jobId}: ${otherwise}`);
    const { status, message, products } = await caller.ended(jobId);
    check((await caller.bytes(`/v1/frames/${frameId}/content`)).equals(biasFrame(index)), 'its upload has changed');
    check(status === 'succeeded', `${status}: ${message}`);
    const tags = products.map(({ tag }) => tag).join();
    check(tags === 'MASTER_BIAS,QUICK_LOOK', `its products are ${tags}`);

    const events = String(await caller.bytes(`/v1/jobs/${jobId}/events`));
    const statuses = [...events.matchAll(/"status":"(\w+)"/g)].map((match) => match[1]);
    const end = statuses.findIndex((seen) => seen !== 'queued' && seen !== 'running');
    check(end >= 0 && end === statuses.length - 1, `its events are ${statuses.join(', ')}`);
    if (statuses.lastIndexOf('queued') > 0) report.restartedJobs++;

    if (products.length === 0) return;
    const hash = (report.hashes[index] = sha256(await caller.bytes(`/v1/products/${products[0].id}/content`)));
    check(hash === products[0].sha256, 'its product does not match its hash');
    check(!calm || hash === calm[index], "its product differs from the calm run's");
  });
  const counts = [...String(await caller.bytes('/metrics')).matchAll(/^slitworks_jobs\{.*\} (\d+)$/gm)];
  const total = counts.reduce((sum, match) => sum + Number(match[1]), 0);
  if (total !== acknowledged.length) report.violations.push(`${total} jobs exist for ${acknowledged.length} requests`);
}

/** Uploads distinct frames and reduces each while faults strike, then checks every promise through the API. */
export function runChaos(kind: DeploymentKind, options: ChaosOptions): Promise<ChaosReport> {
  const start = performance.now();
  const signal = AbortSignal.timeout(options.seconds * 1000);
  const setUp = { apis: options.apis, smallDisk: true, env: { SLITWORKS_LEASE_SECONDS: '3' } };
  return withInstallation(kind, setUp, async (installation) => {
    const programs = [...installation.apis, ...installation.workers];
    const failed = new AbortController();
    const caller = new Caller(installation.apis, AbortSignal.any([signal, failed.signal]));
    const { setbacks } = caller;
    const report: ChaosReport = { violations: [], hashes: [], faults: {}, restartedJobs: 0, setbacks, seconds: 0 };
    try {
      await audit(caller, await feed(installation, caller, options, report), options, report);
    } catch (error) {
      failed.abort();
      report.violations.push(
        `The run did not finish: ${String(error)}`,
        ...programs.map(({ log }) => log.slice(-2000)),
      );
    }
    report.violations.push(...programs.flatMap(({ surprise }) => surprise ?? []));
    return { ...report, seconds: Math.round((performance.now() - start) / 1000) };
  });
}
