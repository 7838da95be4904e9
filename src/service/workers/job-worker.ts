import { setTimeout as sleep } from 'node:timers/promises';
import type { Job } from '../catalog/catalog.js';
import { readDocument } from '../catalog/documents.js';
import { startJob } from '../catalog/job-transitions.js';
import { publish } from '../context.js';
import { retryPassingFaults } from '../passing-faults.js';
import type { Delivery } from '../queue/job-queue.js';
import { attemptJob } from './attempt-job.js';
import type { WorkerContext } from './execute-job.js';

/** Handing jobs back needs the database and the queue. If they are away, the jobs' leases do it instead. */
const HAND_BACK_MS = 10_000;

const named = ({ id, attempt, recipe, projectId, reductionId }: Job) => ({
  ...{ jobId: id, attempt, recipe, projectId },
  reductionId: reductionId ?? undefined,
});

function recordEnd({ log, metrics }: WorkerContext, job: Job, seconds: number): void {
  if (job.outcome === null) return log.info(named(job), 'A job is back in the queue');
  const outcome = readDocument('outcome', job.outcome);
  metrics.durations.observe({ recipe: job.recipe, outcome: outcome.status }, seconds);
  const reason = outcome.status === 'succeeded' ? undefined : outcome.reason.code;
  log.info({ ...named(job), outcome: outcome.status, reason, seconds, cached: !!job.cachedFrom }, 'A job has ended');
}

/** Takes jobs from the queue until closed. Closing lets running jobs end, or hands them back at no cost to them. */
export function startJobWorker(context: WorkerContext, concurrency: number): { close(): Promise<void> } {
  const { catalog, log, metrics, policy } = context;
  const attempts = new Set<AbortController>();
  const inHand = new Set<Promise<void>>();
  let drained = false;

  async function handle(delivery: Delivery, attempt: AbortController): Promise<void> {
    const started = await retryPassingFaults(() => startJob(catalog, delivery), {
      patienceMs: Infinity,
      signal: attempt.signal,
      onRetry: (err, pauseMs) => log.warn({ err, jobId: delivery.id, pauseMs }, 'A job cannot be started yet'),
    });
    if (!started) return;
    const { job } = started;
    const start = performance.now();
    log.info(named(job), 'A job has started');
    metrics.waits.observe(Math.max(0, Date.now() - job.createdAt.getTime()) / 1000);
    await publish(context, started);
    const change = await attemptJob(context, job, attempt);
    if (change) recordEnd(context, change.job, Math.round(performance.now() - start) / 1000);
    await publish(context, change);
  }

  async function take(delivery: Delivery): Promise<void> {
    const attempt = new AbortController();
    if (drained) attempt.abort();
    metrics.busy.set(attempts.add(attempt).size);
    try {
      await handle(delivery, attempt);
    } catch (err) {
      log.error({ err, jobId: delivery.id }, 'A job is left to the reconciler');
    } finally {
      attempts.delete(attempt);
      metrics.busy.set(attempts.size);
    }
  }

  metrics.slots.set(concurrency);
  const consumer = context.queue.consume(
    (delivery) => {
      const taken = take(delivery).finally(() => inHand.delete(taken));
      inHand.add(taken);
      return taken;
    },
    concurrency,
    policy.leaseSeconds * 1000,
  );
  return {
    async close() {
      // A consumer that cannot reach its queue closes without waiting for its jobs.
      const closed = consumer.close().then(() => Promise.all(inHand));
      const closedWithin = (ms: number) => Promise.race([closed, sleep(ms, undefined, { ref: false })]);
      await closedWithin(policy.drainSeconds * 1000);
      drained = true;
      for (const attempt of attempts) attempt.abort();
      await closedWithin(HAND_BACK_MS);
    },
  };
}
