import type { Job, Reduction, Transaction } from './catalog.js';
import { recordEndings } from './outbox.js';

type JobState = Pick<Job, 'id' | 'projectId' | 'reductionId' | 'step' | 'status' | 'progress' | 'message'>;

export async function recordJobEvents(tx: Transaction, jobs: readonly JobState[]): Promise<void> {
  const data = jobs.map(({ id, projectId, reductionId, step, status, progress, message }) => ({
    jobId: id,
    projectId,
    reductionId,
    step,
    status,
    progress,
    message,
  }));
  await tx.event.createMany({ data });
  await recordEndings(tx, 'job', jobs);
}

export async function recordReductionEvent(
  tx: Transaction,
  { id, projectId, status, progress }: Omit<Reduction, 'plan'>,
): Promise<void> {
  await tx.event.createMany({ data: { reductionId: id, projectId, status, progress } });
  await recordEndings(tx, 'reduction', [{ id, projectId, status }]);
}
