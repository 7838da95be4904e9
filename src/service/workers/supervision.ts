import type { Job } from '../catalog/catalog.js';
import { renewLease } from '../catalog/job-leases.js';
import { isCurrent, reportProgress } from '../catalog/job-transitions.js';
import { publish, type ServiceContext } from '../context.js';
import { repeat, type Repetition } from '../repeat.js';
import type { Progress } from './protocol.js';

const SUPERVISION_MS = 300;
const BEATS_PER_LEASE = 8;

export interface Supervision extends Repetition {
  report(progress: Progress): void;
}

/** Renews a job's lease, records its latest progress, and aborts an attempt that has been cancelled or replaced. */
export function supervise(context: ServiceContext, job: Job, attempt: AbortController): Supervision {
  const { catalog, log, policy } = context;
  const beatMs = (policy.leaseSeconds * 1000) / BEATS_PER_LEASE;
  let lastBeat = performance.now();
  let unrecorded: Progress | undefined;
  let failing = false;

  async function look() {
    const beatIsDue = performance.now() - lastBeat >= beatMs;
    if (!(await (beatIsDue ? renewLease : isCurrent)(catalog, job))) attempt.abort();
    if (beatIsDue) lastBeat = performance.now();
    const progress = unrecorded;
    unrecorded = undefined;
    if (progress) await publish(context, await reportProgress(catalog, job, progress));
    failing = false;
  }
  function warnOnce(err: unknown) {
    if (!failing) log.warn({ err, jobId: job.id }, 'The state of a job could not be recorded');
    failing = true;
  }
  return {
    ...repeat(look, Math.min(SUPERVISION_MS, beatMs), warnOnce),
    report: ({ fraction, message }) => (unrecorded = { fraction: Math.min(1, Math.max(0, fraction || 0)), message }),
  };
}
