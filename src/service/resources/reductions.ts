import type { Plan } from '../../planner/plan.js';
import { buildReport, type Report } from '../../planner/report.js';
import { QUICK_LOOK } from '../../recipes/products/quick-look-tags.js';
import type { RefusedPart } from '../../recipes/recipe.js';
import type { Reason } from '../../spectro/verdict.js';
import type { Reduction } from '../catalog/catalog.js';
import { readDocument } from '../catalog/documents.js';
import { cancelJobsOf } from '../catalog/job-transitions.js';
import { type Page, type PageRequest, readPage } from '../catalog/paging.js';
import { hasEnded, type PublicStatus, publicStatus, statusFilter } from '../catalog/status.js';
import { stepOutcomes } from '../catalog/step-outcomes.js';
import type { ProjectContext } from '../context.js';
import { alreadyEnded, notEnded, notFound } from '../errors.js';
import { catalogId } from '../plan-ids.js';
import { type JobSummary, presentJob } from './jobs.js';
import { presentProduct, type ProductView } from './products.js';
import type { Submitted } from './reduction-submission.js';

export interface ReductionSummary {
  id: string;
  status: PublicStatus;
  progress: number;
  createdAt: string;
  finishedAt?: string;
  deletedAt?: string;
}

export interface ReductionView extends ReductionSummary {
  jobs: JobSummary[];
  products: ProductView[];
  refused?: RefusedPart[];
  error?: Reason;
}

function presentReduction({
  id,
  status,
  progress,
  createdAt,
  finishedAt,
  deletedAt,
}: Omit<Reduction, 'plan'>): ReductionSummary {
  return {
    id,
    status: publicStatus(status),
    progress,
    createdAt: createdAt.toISOString(),
    finishedAt: finishedAt?.toISOString(),
    deletedAt: deletedAt?.toISOString(),
  };
}

export function searchReductions(
  { catalog, projectId }: ProjectContext,
  search: PageRequest & { status?: PublicStatus },
): Promise<Page<ReductionSummary>> {
  const filter = { projectId, deletedAt: null, status: statusFilter(search.status) };
  return readPage(
    (page) => catalog.reduction.findMany({ ...page, where: { ...page.where, ...filter }, omit: { plan: true } }),
    presentReduction,
    search,
  );
}

async function findReduction({ catalog, projectId }: ProjectContext, id: string) {
  const row = await catalog.reduction.findFirst({
    where: { projectId, id },
    include: {
      jobs: { orderBy: { seq: 'asc' }, omit: { spec: true }, include: { products: { orderBy: { seq: 'asc' } } } },
    },
  });
  if (!row) throw notFound('reduction', id);
  const report = hasEnded(row.status) ? buildReport(readDocument('plan', row.plan), stepOutcomes(row.jobs)) : undefined;
  return { ...row, report };
}

export async function getReduction(context: ProjectContext, id: string): Promise<ReductionView> {
  const row = await findReduction(context, id);
  const jobs = row.jobs.map(presentJob);
  const failed = jobs.find(({ error, verdict }) => error && verdict !== 'refused');
  return {
    ...presentReduction(row),
    error: failed?.error && { ...failed.error, message: `Step ${failed.step} failed: ${failed.error.message}` },
    refused: row.report?.refused,
    jobs,
    products: row.jobs
      .flatMap((job) => job.products.map((product) => presentProduct(product, job.step)))
      .sort((a, b) => Number(a.tag === QUICK_LOOK) - Number(b.tag === QUICK_LOOK)),
  };
}

export async function reductionPlan({ catalog, projectId }: ProjectContext, id: string): Promise<Plan> {
  const row = await catalog.reduction.findFirst({ where: { projectId, id } });
  if (!row) throw notFound('reduction', id);
  return readDocument('plan', row.plan);
}

/** A request for the same frames. One that a rule made, or an earlier release, keeps only what its plan shows. */
export async function reductionRequest({ catalog, projectId }: ProjectContext, id: string): Promise<Submitted> {
  const row = await catalog.reduction.findFirst({ where: { projectId, id } });
  if (!row) throw notFound('reduction', id);
  const submitted = readDocument('submitted', row.plan);
  if (submitted) return submitted;
  const { frames } = readDocument('plan', row.plan);
  return { frames: frames.map((frame) => ({ id: catalogId(frame.id), name: frame.name })) };
}

export async function reductionReport(context: ProjectContext, id: string): Promise<Report> {
  const { report } = await findReduction(context, id);
  if (!report) throw notEnded('reduction');
  return report;
}

/** Steps that have ended keep their products. */
export async function cancelReduction(context: ProjectContext, id: string): Promise<ReductionView> {
  const { jobs } = await findReduction(context, id);
  await cancelJobsOf(context.catalog, id);
  context.changes.announce(id, ...jobs.map((job) => job.id));
  const reduction = await getReduction(context, id);
  if (reduction.status !== 'cancelled') throw alreadyEnded('reduction', reduction.status);
  return reduction;
}
