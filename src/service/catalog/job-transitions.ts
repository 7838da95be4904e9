// Every change of a job's state. Each is one transaction, conditional on the state that it starts from.
import type { ProductDescription } from '../../recipes/recipe.js';
import type { Delivery } from '../queue/job-queue.js';
import { type Catalog, type Job, newId, type Prisma, storable, type Transaction } from './catalog.js';
import { type JobOutcome, type StoredInput, writeDocument } from './documents.js';
import { recordJobEvents } from './event-log.js';
import { inputRows } from './job-creation.js';
import { recordMasters } from './masters.js';
import { lockReduction, readyDependants, updateReduction } from './reduction-state.js';
import { hasEnded, OPEN } from './status.js';

export interface StoredProduct {
  description: ProductDescription;
  sha256: string;
  size: number;
}

export interface JobEnding {
  outcome: JobOutcome;
  /** Already in the object store. */
  products?: readonly StoredProduct[];
  provenance?: { key: string; software: string; recipeVersion: number; cachedFrom?: string; inputs: StoredInput[] };
}

/** A transition that took place, and the deliveries to send because of it. */
export interface Change {
  job: Job;
  deliveries: Delivery[];
}

const CANCELLED: JobOutcome = { status: 'cancelled', reason: { code: 'cancelled', message: 'Cancelled on request.' } };

function endedWith(outcome: JobOutcome): Prisma.JobUpdateManyMutationInput {
  return {
    status: outcome.status === 'refused' ? 'failed' : outcome.status,
    progress: 1,
    message: outcome.status === 'succeeded' ? null : storable(outcome.reason.message),
    outcome: writeDocument('outcome', outcome),
    finishedAt: new Date(),
  };
}

async function transition(
  catalog: Catalog,
  from: Prisma.JobWhereInput & { id: string },
  data: Prisma.JobUpdateManyMutationInput,
  alongside?: (tx: Transaction, job: Job) => Promise<void>,
): Promise<Change | undefined> {
  const found = await catalog.job.findFirst({ where: from, select: { reductionId: true } });
  if (!found) return undefined;
  const { reductionId } = found;
  return catalog.$transaction(async (tx) => {
    if (reductionId) await lockReduction(tx, reductionId);
    const [job] = await tx.job.updateManyAndReturn({ where: from, data });
    if (!job) return undefined;
    await alongside?.(tx, job);
    await recordJobEvents(tx, [job]);
    const deliveries: Delivery[] = job.status === 'queued' ? [job] : [];
    if (reductionId && hasEnded(job.status)) deliveries.push(...(await readyDependants(tx, job.id)));
    if (reductionId) await updateReduction(tx, reductionId);
    return { job, deliveries };
  });
}

const running = ({ id, attempt }: Delivery) => ({ id, attempt, status: 'running' as const });

export function startJob(catalog: Catalog, { id, attempt }: Delivery): Promise<Change | undefined> {
  return transition(catalog, { id, attempt, status: 'queued' }, { status: 'running', startedAt: new Date() });
}

export function reportProgress(
  catalog: Catalog,
  delivery: Delivery,
  { fraction, message }: { fraction: number; message: string },
): Promise<Change | undefined> {
  return transition(catalog, running(delivery), { progress: fraction, message: storable(message) });
}

/** False once the attempt has been cancelled or replaced. */
export async function isCurrent(catalog: Catalog, delivery: Delivery): Promise<boolean> {
  return (await catalog.job.count({ where: running(delivery) })) > 0;
}

export function endJob(catalog: Catalog, delivery: Delivery, ending: JobEnding): Promise<Change | undefined> {
  const { inputs, ...versions } = ending.provenance ?? {};
  return transition(catalog, running(delivery), { ...endedWith(ending.outcome), ...versions }, async (tx, job) => {
    const { id: jobId, projectId } = job;
    if (inputs) {
      await tx.jobInput.deleteMany({ where: { jobId } });
      await tx.jobInput.createMany({ data: inputRows(projectId, jobId, inputs) });
    }
    const data = (ending.products ?? []).map(({ description, sha256, size }) => ({
      id: newId('prd'),
      projectId,
      jobId,
      name: description.name,
      tag: description.tag,
      sha256,
      size,
      description: writeDocument('description', description),
    }));
    await tx.product.createMany({ data });
    await recordMasters(tx, job, data);
  });
}

/** Starts a new attempt, after which the old one can commit nothing. */
export function requeueJob(
  catalog: Catalog,
  { id, attempt }: Delivery,
  { crashed = false, lost = false } = {},
): Promise<Change | undefined> {
  return transition(
    catalog,
    { id, attempt, status: { in: ['queued', 'running'] } },
    {
      status: 'queued',
      attempt: attempt + 1,
      crashes: { increment: Number(crashed) },
      losses: { increment: Number(lost) },
      progress: 0,
      message: null,
    },
  );
}

export function cancelJob(catalog: Catalog, id: string): Promise<Change | undefined> {
  return transition(catalog, { id, status: { in: OPEN } }, endedWith(CANCELLED));
}

export function cancelJobsOf(catalog: Catalog, reductionId: string): Promise<void> {
  return catalog.$transaction(async (tx) => {
    await lockReduction(tx, reductionId);
    const where = { reductionId, status: { in: OPEN } };
    await recordJobEvents(tx, await tx.job.updateManyAndReturn({ where, data: endedWith(CANCELLED) }));
    await updateReduction(tx, reductionId);
  });
}
