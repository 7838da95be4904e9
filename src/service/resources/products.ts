import type { FrameOverrides } from '../../instruments/facts.js';
import { productFile } from '../../planner/report.js';
import { QUICK_LOOK } from '../../recipes/products/quick-look-tags.js';
import type { ProductDescription } from '../../recipes/recipe.js';
import type { JobInput, Product } from '../catalog/catalog.js';
import { readDocument } from '../catalog/documents.js';
import { type Page, type PageRequest, readPage } from '../catalog/paging.js';
import type { ProjectContext } from '../context.js';
import { notFound } from '../errors.js';
import { downloadName } from '../file-names.js';
import { type Content, contentOf } from './content.js';

export interface ProductView extends ProductDescription {
  id: string;
  jobId: string;
  /** Its path in the report and the archive. */
  file: string;
  sha256: string;
  size: number;
  createdAt: string;
  deletedAt?: string;
}

export interface InputView {
  id: string;
  type: 'frame' | 'product';
  tag: string;
  name: string;
  sha256: string;
  overrides?: FrameOverrides;
}

export interface Provenance {
  recipe: string;
  recipeVersion?: number;
  software?: string;
  key?: string;
  inputs: InputView[];
  parameters: Record<string, unknown>;
  explicit: string[];
  profile?: object;
}

export interface ProductSearch extends PageRequest {
  tag?: string;
  job?: string;
  reduction?: string;
  frame?: string;
  input?: string;
}

export function presentProduct(row: Product, step: string | null): ProductView {
  return {
    id: row.id,
    ...readDocument('description', row.description),
    jobId: row.jobId,
    file: step === null ? row.name : productFile(step, row.name),
    sha256: row.sha256,
    size: Number(row.size),
    createdAt: row.createdAt.toISOString(),
    deletedAt: row.deletedAt?.toISOString(),
  };
}

export function presentInput({ frameId, productId, tag, name, sha256, overrides }: JobInput): InputView {
  return {
    id: (frameId ?? productId) as string,
    type: frameId ? 'frame' : 'product',
    tag,
    name,
    sha256,
    overrides: overrides === null ? undefined : readDocument('overrides', overrides),
  };
}

export function searchProducts(context: ProjectContext, search: ProductSearch): Promise<Page<ProductView>> {
  const inputs = search.frame === undefined ? undefined : { some: { frameId: search.frame } };
  const taking = search.input === undefined ? undefined : { inputs: { some: { productId: search.input } } };
  const { catalog, projectId } = context;
  const filter = {
    projectId,
    deletedAt: null,
    // A program that takes a job's newest product expects data, so pictures are listed only when asked for.
    tag: search.tag ?? { not: QUICK_LOOK },
    jobId: search.job,
    job: { reductionId: search.reduction, inputs, AND: taking },
  };
  const include = { job: { select: { step: true } } };
  return readPage(
    (page) => catalog.product.findMany({ ...page, where: { ...page.where, ...filter }, include }),
    (row) => presentProduct(row, row.job.step),
    search,
  );
}

export async function getProduct(
  { catalog, projectId }: ProjectContext,
  id: string,
): Promise<ProductView & { provenance: Provenance }> {
  const row = await catalog.product.findFirst({
    where: { projectId, id },
    include: { job: { include: { inputs: { orderBy: { position: 'asc' } } } } },
  });
  if (!row) throw notFound('product', id);
  const { job } = row;
  const { parameters, explicit, profile } = readDocument('spec', job.spec);
  const provenance = {
    recipe: job.recipe,
    recipeVersion: job.recipeVersion ?? undefined,
    software: job.software ?? undefined,
    key: job.key ?? undefined,
    inputs: job.inputs.map(presentInput),
    parameters,
    explicit,
    profile,
  };
  return { ...presentProduct(row, job.step), provenance };
}

export async function productContent(context: ProjectContext, id: string): Promise<Content> {
  const row = await context.catalog.product.findFirst({ where: { projectId: context.projectId, id } });
  if (!row) throw notFound('product', id);
  return contentOf(context, row, downloadName(row), readDocument('description', row.description).mediaType);
}
