import { admitJobs } from '../access/quotas.js';
import { refuseIfDeleted } from '../errors.js';
import type { Delivery } from '../queue/job-queue.js';
import type { Prisma, Transaction } from './catalog.js';
import { isAwaited, jobsBehind, type JobSpec, type StoredInput, writeDocument } from './documents.js';
import { recordJobEvents } from './event-log.js';

export interface NewJob {
  id: string;
  recipe: string;
  spec: JobSpec;
  reductionId?: string;
  step?: string;
  priority?: number;
}

export function inputRows(
  projectId: string,
  jobId: string,
  inputs: readonly StoredInput[],
): Prisma.JobInputCreateManyInput[] {
  return inputs.map(({ overrides, ...input }, position) => ({
    ...input,
    projectId,
    jobId,
    position,
    overrides: overrides && writeDocument('overrides', overrides),
  }));
}

/** Locks the inputs against a deletion that runs beside this transaction, and refuses those that one has already taken. */
async function holdInputs(tx: Transaction, inputs: readonly Prisma.JobInputCreateManyInput[]): Promise<void> {
  const frames = inputs.flatMap(({ frameId }) => frameId ?? []);
  const products = inputs.flatMap(({ productId }) => productId ?? []);
  const rows = await tx.$queryRaw<{ id: string; deletedAt: Date | null }[]>`
    WITH frames AS (SELECT id, "deletedAt" FROM "Frame" WHERE id = ANY(${frames}::text[]) FOR SHARE),
         products AS (SELECT id, "deletedAt" FROM "Product" WHERE id = ANY(${products}::text[]) FOR SHARE)
    SELECT * FROM frames UNION ALL SELECT * FROM products`;
  for (const row of rows) refuseIfDeleted(row.id, row);
}

/** Returns the deliveries to send, after the commit, for the jobs that wait for no other. */
export async function insertJobs(tx: Transaction, projectId: string, jobs: readonly NewJob[]): Promise<Delivery[]> {
  await admitJobs(tx, projectId, jobs.length);
  const rows = await tx.job.createManyAndReturn({
    data: jobs.map(({ spec, ...job }) => ({
      ...job,
      projectId,
      spec: writeDocument('spec', spec),
      status: spec.inputs.some(isAwaited) ? 'waiting' : 'queued',
    })),
    omit: { spec: true },
  });
  const stored = (spec: JobSpec) => spec.inputs.flatMap((input) => (isAwaited(input) ? [] : [input]));
  const inputs = jobs.flatMap(({ id, spec }) => inputRows(projectId, id, stored(spec)));
  await holdInputs(tx, inputs);
  await tx.jobInput.createMany({ data: inputs });
  await tx.jobDependency.createMany({
    data: jobs.flatMap(({ id, spec }) =>
      spec.inputs
        .filter(isAwaited)
        .flatMap(jobsBehind)
        .map((neededId) => ({ projectId, jobId: id, neededId })),
    ),
    skipDuplicates: true,
  });
  await recordJobEvents(tx, rows);
  return rows.filter(({ status }) => status === 'queued');
}
