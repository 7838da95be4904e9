import type { Reason } from '../../spectro/verdict.js';
import type { Job } from '../catalog/catalog.js';
import { type Change, endJob, requeueJob } from '../catalog/job-transitions.js';
import { messageOf } from '../errors.js';
import { passingFault, retryPassingFaults } from '../passing-faults.js';
import { ChildDeath, LimitPassed } from './child-pool.js';
import { executeJob, type WorkerContext } from './execute-job.js';
import { supervise } from './supervision.js';

/** One death may be another process's doing, as when the system runs out of memory. */
const MOST_CRASHES = 2;
const FAULT_WORDS = { 'disk-full': 'A disk is full', unavailable: 'Storage or the database does not answer' };

function reasonOf(error: unknown, { policy }: WorkerContext): Reason {
  if (error instanceof LimitPassed) return { code: error.code, message: error.message };
  if (error instanceof ChildDeath) {
    const message = `The process that ran this job ended ${MOST_CRASHES} times (${error.message}). It may need more memory.`;
    return { code: 'worker-crashed', message };
  }
  const fault = passingFault(error);
  if (!fault) return { code: 'step-failed', message: messageOf(error) };
  return { code: fault, message: `${FAULT_WORDS[fault]}, after ${policy.retrySeconds} s of retries. Submit it again.` };
}

async function afterError(context: WorkerContext, job: Job, error: unknown): Promise<Change | undefined> {
  const { catalog, log, metrics } = context;
  log.error({ err: error, jobId: job.id, attempt: job.attempt }, 'A job met an error');
  if (error instanceof ChildDeath && job.crashes + 1 < MOST_CRASHES) {
    metrics.retries.inc({ cause: 'crash' });
    return requeueJob(catalog, job, { crashed: true });
  }
  return endJob(catalog, job, { outcome: { status: 'failed', reason: reasonOf(error, context) } });
}

/**
 * Takes a started job to its end or back to the queue. It keeps its slot while it waits out a passing fault: the next
 * job would meet the same one.
 */
export async function attemptJob(
  context: WorkerContext,
  job: Job,
  attempt: AbortController,
): Promise<Change | undefined> {
  const { catalog, log, metrics, policy } = context;
  const { signal } = attempt;
  const { report, stop } = supervise(context, job, attempt);
  const patiently = <T>(work: () => Promise<T>) =>
    retryPassingFaults(work, {
      patienceMs: policy.retrySeconds * 1000,
      signal,
      onRetry(err, pauseMs) {
        const cause = passingFault(err) ?? 'unavailable';
        log.warn({ err, jobId: job.id, attempt: job.attempt, cause, pauseMs }, 'A job waits for a fault to pass');
        metrics.retries.inc({ cause });
        report({ fraction: 0, message: `${FAULT_WORDS[cause]}. The job will try again.` });
      },
    });
  try {
    const options = { signal, onProgress: report, seconds: policy.jobSeconds };
    const ending = await patiently(() => executeJob(context, job, options));
    return await patiently(() => endJob(catalog, job, ending));
  } catch (error) {
    // Requeueing does nothing to a job that was cancelled.
    return await (signal.aborted ? requeueJob(catalog, job) : patiently(() => afterError(context, job, error)));
  } finally {
    await stop();
  }
}
