// The catalog's jobs as UWS sees them.
import type { Reason } from '../../spectro/verdict.js';
import { readDocument } from '../catalog/documents.js';
import type { ProjectContext } from '../context.js';
import { notFound } from '../errors.js';
import { getJob } from '../resources/jobs.js';
import type { ProductView } from '../resources/products.js';
import { type Parameter, parametersOf } from './parameters.js';

export const PHASES = [
  'PENDING',
  'QUEUED',
  'EXECUTING',
  'COMPLETED',
  'ERROR',
  'ABORTED',
  'HELD',
  'SUSPENDED',
  'UNKNOWN',
  'ARCHIVED',
] as const;
export type Phase = (typeof PHASES)[number];
export const MOST_LISTED = 10_000;

export const isActive = (phase: Phase): boolean => ['PENDING', 'QUEUED', 'EXECUTING'].includes(phase);

const PHASE_OF_STATUS = {
  waiting: 'QUEUED',
  queued: 'QUEUED',
  running: 'EXECUTING',
  succeeded: 'COMPLETED',
  failed: 'ERROR',
  cancelled: 'ABORTED',
  pending: 'PENDING',
} as const satisfies Record<string, Phase>;

export interface UwsSummary {
  id: string;
  runId: string | null;
  owner: string;
  phase: Phase;
  createdAt: Date;
}

export interface UwsView extends UwsSummary {
  startedAt?: string;
  finishedAt?: string;
  executionDuration: number;
  destruction?: string;
  parameters: Parameter[];
  products: ProductView[];
  error?: Reason;
  progress: number;
  verdict?: string;
  reasons?: Reason[];
}

export interface UwsFilter {
  phases?: readonly Phase[];
  after?: Date;
  last?: number;
}

type Row = Omit<UwsSummary, 'phase' | 'owner'> & { status: keyof typeof PHASE_OF_STATUS };

/** Newest first: the jobs that exist, however they were submitted, and those that were never run. */
export async function listUwsJobs(
  { catalog, projectId }: ProjectContext,
  { phases = PHASES, after = new Date(0), last = MOST_LISTED }: UwsFilter,
): Promise<UwsSummary[]> {
  const statuses = Object.entries(PHASE_OF_STATUS).flatMap(([status, phase]) =>
    phases.includes(phase) ? [status] : [],
  );
  const rows = await catalog.$queryRaw<Row[]>`
    SELECT * FROM (
      SELECT j."id", u."runId", j."status"::text, COALESCE(u."createdAt", j."createdAt") AS "createdAt"
      FROM "Job" j LEFT JOIN "UwsJob" u ON u."id" = j."id"
      WHERE j."projectId" = ${projectId} AND u."destroyedAt" IS NULL
      UNION ALL
      SELECT "id", "runId", CASE WHEN "abortedAt" IS NULL THEN 'pending' ELSE 'cancelled' END, "createdAt"
      FROM "UwsJob" WHERE "projectId" = ${projectId} AND "request" IS NOT NULL
    ) jobs
    WHERE "status" = ANY(string_to_array(${statuses.join()}, ',')) AND "createdAt" > ${after.toISOString()}::timestamptz
    ORDER BY "createdAt" DESC, "id" LIMIT ${Math.min(last, MOST_LISTED)}`;
  return rows.map(({ status, ...row }) => ({ ...row, owner: projectId, phase: PHASE_OF_STATUS[status] }));
}

async function findRow({ catalog, projectId }: ProjectContext, id: string) {
  const row = await catalog.uwsJob.findFirst({ where: { projectId, id } });
  if (row?.destroyedAt) throw notFound('job', id);
  return row;
}

export async function phaseOf(context: ProjectContext, id: string): Promise<Phase> {
  // In this order, a job that is being run at this moment is found in one table or the other.
  const row = await findRow(context, id);
  if (row?.request) return row.abortedAt ? 'ABORTED' : 'PENDING';
  const job = await context.catalog.job.findFirst({
    where: { projectId: context.projectId, id },
    select: { status: true },
  });
  if (!job) throw notFound('job', id);
  return PHASE_OF_STATUS[job.status];
}

export async function getUwsJob(context: ProjectContext, id: string): Promise<UwsView> {
  const row = await findRow(context, id);
  const common = {
    id,
    runId: row?.runId ?? null,
    owner: context.projectId,
    executionDuration: row?.executionDuration ?? 0,
    destruction: row?.destruction?.toISOString(),
  };
  if (row?.request) {
    return {
      ...common,
      phase: row.abortedAt ? 'ABORTED' : 'PENDING',
      createdAt: row.createdAt,
      finishedAt: row.abortedAt?.toISOString(),
      parameters: parametersOf(readDocument('request', row.request)),
      products: [],
      progress: 0,
    };
  }
  const job = await getJob(context, id);
  const createdAt = row?.createdAt ?? new Date(job.createdAt);
  const products = job.products.filter(({ deletedAt }) => !deletedAt);
  return { ...job, ...common, products, phase: PHASE_OF_STATUS[job.status], createdAt, parameters: parametersOf(job) };
}

/** Resolves when an active job leaves `phase`, by default its present one, or when the signal aborts. */
export async function waitForChange(
  context: ProjectContext,
  id: string,
  { phase, signal }: { phase?: Phase; signal: AbortSignal },
): Promise<void> {
  for await (const watched of context.changes.watch(id, signal)) {
    const now = await phaseOf(context, watched);
    phase ??= now;
    if (now !== phase || !isActive(now)) return;
  }
}
