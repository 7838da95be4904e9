import type { Job } from '../catalog/catalog.js';
import { type Change, endJob, isCurrent, reportProgress, requeueJob, startJob } from '../catalog/job-transitions.js';
import { publish } from '../context.js';
import { messageOf } from '../errors.js';
import type { Delivery } from '../queue/job-queue.js';
import { repeat } from '../repeat.js';
import { ChildDeath, type TaskOptions } from './child-pool.js';
import { executeJob, type WorkerContext } from './execute-job.js';
import type { Progress } from './protocol.js';

const SUPERVISION_MS = 300;
/** One death may be another process's doing, as when the system runs out of memory. */
const MOST_CRASHES = 2;

function afterError({ catalog, log }: WorkerContext, job: Job, error: unknown): Promise<Change | undefined> {
  log.error({ err: error, jobId: job.id }, 'A job met an error');
  const crashed = error instanceof ChildDeath;
  if (crashed && job.crashes + 1 < MOST_CRASHES) return requeueJob(catalog, job, { crashed });
  const reason = crashed
    ? {
        code: 'worker-crashed',
        message: `The process that ran this job ended ${MOST_CRASHES} times (${error.message}). It may need more memory.`,
      }
    : { code: 'step-failed', message: messageOf(error) };
  return endJob(catalog, job, { outcome: { status: 'failed', reason } });
}

/** Records the latest progress now and then, and aborts an attempt that has been cancelled or replaced. */
function supervise(context: WorkerContext, job: Job, attempt: AbortController) {
  let unrecorded: Progress | undefined;
  const look = async () => {
    const progress = unrecorded;
    unrecorded = undefined;
    if (progress) await publish(context, await reportProgress(context.catalog, job, progress));
    if (!(await isCurrent(context.catalog, job))) attempt.abort();
  };
  const options: TaskOptions = {
    signal: attempt.signal,
    onProgress: ({ fraction, message }) =>
      (unrecorded = { fraction: Math.min(1, Math.max(0, fraction || 0)), message }),
  };
  const warn = (err: unknown) => context.log.warn({ err, jobId: job.id }, 'Progress could not be recorded');
  return { options, ...repeat(look, SUPERVISION_MS, warn) };
}

async function attemptJob(context: WorkerContext, job: Job, attempt: AbortController): Promise<Change | undefined> {
  const { options, stop } = supervise(context, job, attempt);
  try {
    return await endJob(context.catalog, job, await executeJob(context, job, options));
  } catch (error) {
    // Requeueing does nothing to a job that was cancelled.
    return await (attempt.signal.aborted ? requeueJob(context.catalog, job) : afterError(context, job, error));
  } finally {
    await stop();
  }
}

/** Takes jobs from the queue until closed. Closing hands running jobs back, and does not count against them. */
export function startJobWorker(context: WorkerContext, concurrency: number): { close(): Promise<void> } {
  const attempts = new Set<AbortController>();
  let closing = false;

  async function handle(delivery: Delivery): Promise<void> {
    const started = await startJob(context.catalog, delivery);
    if (!started) return;
    await publish(context, started);
    const attempt = new AbortController();
    if (closing) attempt.abort();
    attempts.add(attempt);
    await publish(context, await attemptJob(context, started.job, attempt).finally(() => attempts.delete(attempt)));
  }

  const consumer = context.queue.consume(
    (delivery) =>
      handle(delivery).catch((err: unknown) =>
        context.log.error({ err, jobId: delivery.id }, 'A job is left to the reconciler'),
      ),
    concurrency,
  );
  return {
    async close() {
      closing = true;
      const closed = consumer.close();
      for (const attempt of attempts) attempt.abort();
      await closed;
    },
  };
}
