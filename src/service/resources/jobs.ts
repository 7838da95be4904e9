import type { QualityFigures, RefusedPart } from '../../recipes/recipe.js';
import type { Reason, Verdict } from '../../spectro/verdict.js';
import type { Job } from '../catalog/catalog.js';
import { readDocument } from '../catalog/documents.js';
import { cancelJob as cancelJobRow } from '../catalog/job-transitions.js';
import { type Page, type PageRequest, readPage } from '../catalog/paging.js';
import { type PublicStatus, publicStatus, statusFilter } from '../catalog/status.js';
import { type ProjectContext, publish } from '../context.js';
import { alreadyEnded, notFound } from '../errors.js';
import { type InputView, presentInput, presentProduct, type ProductView } from './products.js';

export interface JobSummary {
  id: string;
  recipe: string;
  status: PublicStatus;
  progress: number;
  message?: string;
  reductionId?: string;
  step?: string;
  verdict?: Verdict;
  reasons?: Reason[];
  quality?: QualityFigures;
  refused?: RefusedPart[];
  error?: Reason;
  priority: number;
  attempt: number;
  cachedFrom?: string;
  createdAt: string;
  startedAt?: string;
  finishedAt?: string;
}

export interface JobView extends JobSummary {
  inputs: InputView[];
  parameters: Record<string, unknown>;
  explicit: string[];
  profile?: object;
  warnings: Reason[];
  products: ProductView[];
}

export interface JobSearch extends PageRequest {
  status?: PublicStatus;
  recipe?: string;
  reduction?: string;
}

function presentOutcome(text: string | null): Partial<JobSummary> {
  if (text === null) return {};
  const outcome = readDocument('outcome', text);
  if (outcome.status === 'succeeded') {
    const { verdict, reasons, quality, refused } = outcome.result;
    return { verdict, reasons, quality, refused };
  }
  if (outcome.status === 'refused') return { verdict: 'refused', reasons: [outcome.reason], error: outcome.reason };
  return outcome.status === 'failed' ? { error: outcome.reason } : {};
}

export function presentJob(row: Omit<Job, 'spec'>): JobSummary {
  return {
    id: row.id,
    recipe: row.recipe,
    status: publicStatus(row.status),
    progress: row.progress,
    message: row.message ?? undefined,
    reductionId: row.reductionId ?? undefined,
    step: row.step ?? undefined,
    ...presentOutcome(row.outcome),
    priority: row.priority,
    attempt: row.attempt,
    cachedFrom: row.cachedFrom ?? undefined,
    createdAt: row.createdAt.toISOString(),
    startedAt: row.startedAt?.toISOString(),
    finishedAt: row.finishedAt?.toISOString(),
  };
}

export function searchJobs({ catalog, projectId }: ProjectContext, search: JobSearch): Promise<Page<JobSummary>> {
  const filter = {
    projectId,
    status: statusFilter(search.status),
    recipe: search.recipe,
    reductionId: search.reduction,
  };
  return readPage(
    (page) => catalog.job.findMany({ ...page, where: { ...page.where, ...filter }, omit: { spec: true } }),
    presentJob,
    search,
  );
}

export async function getJob({ catalog, projectId }: ProjectContext, id: string): Promise<JobView> {
  const row = await catalog.job.findFirst({
    where: { projectId, id },
    include: { inputs: { orderBy: { position: 'asc' } }, products: { orderBy: { seq: 'asc' } } },
  });
  if (!row) throw notFound('job', id);
  const { parameters, explicit, profile, warnings } = readDocument('spec', row.spec);
  return {
    ...presentJob(row),
    inputs: row.inputs.map(presentInput),
    parameters,
    explicit: [...explicit],
    profile,
    warnings,
    products: row.products.map((product) => presentProduct(product, row.step)),
  };
}

/** The job is cancelled when this resolves; its worker kills the computation a moment later. */
export async function cancelJob(context: ProjectContext, id: string): Promise<JobView> {
  await getJob(context, id);
  await publish(context, await cancelJobRow(context.catalog, id));
  const job = await getJob(context, id);
  if (job.status !== 'cancelled') throw alreadyEnded('job', job.status);
  return job;
}
