import type { Delivery } from '../queue/job-queue.js';
import type { Status, Transaction } from './catalog.js';
import { readDocument } from './documents.js';
import { recordReductionEvent } from './event-log.js';
import { hasEnded, OPEN } from './status.js';

/** Changes to one reduction take turns: two jobs that end at once must not each leave a dependant to the other. */
export async function lockReduction(tx: Transaction, id: string): Promise<void> {
  await tx.$executeRaw`SELECT 1 FROM "Reduction" WHERE "id" = ${id} FOR UPDATE`;
}

/** A job is ready once all that it needs have ended, well or not: it then sees for itself what it lacks. */
export function readyDependants(tx: Transaction, neededId: string): Promise<Delivery[]> {
  return tx.job.updateManyAndReturn({
    where: { status: 'waiting', needs: { some: { neededId }, none: { needed: { status: { in: OPEN } } } } },
    data: { status: 'queued' },
    select: { id: true, attempt: true },
  });
}

/** A refusal is an answer, so it does not fail the reduction. */
async function finalStatus(tx: Transaction, reductionId: string): Promise<Status> {
  const unsuccessful = await tx.job.findMany({
    where: { reductionId, status: { not: 'succeeded' } },
    select: { outcome: true },
  });
  const endings = unsuccessful.map(({ outcome }) => outcome && readDocument('outcome', outcome).status);
  if (endings.includes('cancelled')) return 'cancelled';
  return endings.includes('failed') ? 'failed' : 'succeeded';
}

/** Brings a locked reduction into line with its jobs. */
export async function updateReduction(tx: Transaction, id: string): Promise<void> {
  const before = await tx.reduction.findUniqueOrThrow({ where: { id }, omit: { plan: true } });
  if (hasEnded(before.status)) return;
  const groups = await tx.job.groupBy({
    by: ['status'],
    where: { reductionId: id },
    _count: true,
    _sum: { progress: true },
  });
  const jobs = groups.reduce((sum, group) => sum + group._count, 0);
  const done = groups.reduce((sum, group) => sum + (group._sum.progress ?? 0), 0);
  const data = groups.every(({ status }) => hasEnded(status))
    ? { status: await finalStatus(tx, id), progress: 1, finishedAt: new Date() }
    : { status: 'running' as const, progress: Math.max(before.progress, done / jobs) };
  if (data.status === before.status && data.progress === before.progress) return;
  await recordReductionEvent(tx, await tx.reduction.update({ where: { id }, data, omit: { plan: true } }));
}
