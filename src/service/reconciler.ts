import { requeueJob } from './catalog/job-transitions.js';
import { publish, type ServiceContext } from './context.js';

function deliverableJobs({ catalog }: ServiceContext) {
  return catalog.job.findMany({
    where: { status: { in: ['queued', 'running'] } },
    select: { id: true, attempt: true, status: true },
    orderBy: { seq: 'asc' },
  });
}

/** Queues again whatever the catalog holds and the queue has lost. */
export async function reconcile(context: ServiceContext): Promise<void> {
  const jobs = await deliverableJobs(context);
  await context.queue.send(jobs.filter(({ status }) => status === 'queued'));
  for (const job of jobs.filter(({ status }) => status === 'running')) {
    if (!(await context.queue.holds(job))) await publish(context, await requeueJob(context.catalog, job));
  }
}

/** For the sole owner at start: whatever the last one had taken from the queue is not coming back. */
export async function recoverJobs(context: ServiceContext): Promise<void> {
  // A queued job's delivery may have been taken just before the end, so it too needs a new one.
  await context.catalog.job.updateMany({ where: { status: 'queued' }, data: { attempt: { increment: 1 } } });
  const jobs = await deliverableJobs(context);
  for (const job of jobs.filter(({ status }) => status === 'running')) await requeueJob(context.catalog, job);
  await reconcile(context);
}
