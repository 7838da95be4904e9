// A worker holds a job for as long as it keeps counting the job's heartbeats. No two clocks are ever compared.
import type { Delivery } from '../queue/job-queue.js';
import type { Catalog, Job } from './catalog.js';
import { type Change, endJob, requeueJob } from './job-transitions.js';

/** Machines die for reasons of their own, and take innocent jobs with them. */
export const MOST_LOSSES = 5;

/** False once the attempt has been cancelled or replaced. */
export async function renewLease(catalog: Catalog, { id, attempt }: Delivery): Promise<boolean> {
  const where = { id, attempt, status: 'running' as const };
  return (await catalog.job.updateMany({ where, data: { heartbeats: { increment: 1 } } })).count > 0;
}

export function runningJobs(
  catalog: Catalog,
): Promise<{ id: string; attempt: number; heartbeats: number; losses: number }[]> {
  return catalog.job.findMany({
    where: { status: 'running' },
    select: { id: true, attempt: true, heartbeats: true, losses: true },
  });
}

/** Queues a job whose worker is gone, unless that has happened too often. */
export function releaseLostJob(
  catalog: Catalog,
  job: Pick<Job, 'id' | 'attempt' | 'losses'>,
): Promise<Change | undefined> {
  if (job.losses + 1 < MOST_LOSSES) return requeueJob(catalog, job, { lost: true });
  const message = `The worker died or fell silent ${MOST_LOSSES} times while it ran this job, which may be the cause.`;
  return endJob(catalog, job, { outcome: { status: 'failed', reason: { code: 'worker-lost', message } } });
}
