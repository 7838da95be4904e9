import { runningJobs } from './catalog/job-leases.js';
import type { ServiceContext } from './context.js';
import { recoverLostJob } from './lost-jobs.js';

const BATCH = 1_000;

/** Queues again whatever waits in the catalog and the queue has lost. Running jobs depend on leases, not on the queue. */
export async function reconcile({ catalog, queue }: ServiceContext): Promise<void> {
  for (let after = -1n; ;) {
    const jobs = await catalog.job.findMany({
      where: { status: 'queued', seq: { gt: after } },
      select: { id: true, attempt: true, seq: true },
      orderBy: { seq: 'asc' },
      take: BATCH,
    });
    await queue.send(jobs);
    if (jobs.length < BATCH) return;
    after = jobs[BATCH - 1].seq;
  }
}

/** For the sole owner at start: whatever the last one had taken from the queue is not coming back. */
export async function recoverJobs(context: ServiceContext): Promise<void> {
  // A queued job's delivery may have been taken just before the end, so it too needs a new one.
  await context.catalog.job.updateMany({ where: { status: 'queued' }, data: { attempt: { increment: 1 } } });
  for (const job of await runningJobs(context.catalog)) await recoverLostJob(context, job);
  await reconcile(context);
}
