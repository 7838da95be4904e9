import { releaseLostJob, runningJobs } from './catalog/job-leases.js';
import { publish, type ServiceContext } from './context.js';

export async function recoverLostJob(
  context: ServiceContext,
  job: Parameters<typeof releaseLostJob>[1],
): Promise<void> {
  const change = await releaseLostJob(context.catalog, job);
  if (!change) return;
  const { status } = change.job;
  context.log.warn({ jobId: job.id, attempt: job.attempt, status }, 'A job has lost its worker');
  if (status === 'queued') context.metrics.retries.inc({ cause: 'worker-lost' });
  await publish(context, change);
}

/** Looks in a row without a new heartbeat that make up one lease. */
export const LOOKS_PER_LEASE = 4;

/**
 * Returns one look for jobs whose heartbeat has stopped. Silence is counted in looks that succeeded in a row, so
 * neither an outage of the database nor a suspended machine, in which no worker could beat, is held against a job.
 */
export function watchLeases(context: ServiceContext): () => Promise<void> {
  let silence = new Map<string, number>();
  return async () => {
    const before = silence;
    silence = new Map();
    for (const job of await runningJobs(context.catalog)) {
      const beat = `${job.id}/${job.attempt}/${job.heartbeats}`;
      const looks = (before.get(beat) ?? -1) + 1;
      silence.set(beat, looks);
      if (looks >= LOOKS_PER_LEASE) await recoverLostJob(context, job);
    }
  };
}
