import type { Prisma, Transaction } from '../catalog/catalog.js';
import { hasEnded, OPEN } from '../catalog/status.js';
import { buryFrames, buryProducts } from '../catalog/tombstones.js';
import type { ProjectContext } from '../context.js';
import { notFound, Rejection } from '../errors.js';

const MOST_NAMED = 10;

async function refuseIfRead(tx: Transaction, what: string, readers: Prisma.JobWhereInput): Promise<void> {
  const jobs = await tx.job.findMany({
    where: { ...readers, status: { in: OPEN } },
    select: { id: true },
    take: MOST_NAMED,
  });
  if (jobs.length === 0) return;
  const ids = jobs.map(({ id }) => id).join(', ');
  throw new Rejection(
    'conflict',
    'in-use',
    `The ${what} is needed by ${ids}. Wait for that work to end, or cancel it.`,
  );
}

const readersOf = (product: Prisma.ProductWhereInput): Prisma.JobWhereInput => ({
  OR: [{ inputs: { some: { product } } }, { needs: { some: { needed: { products: { some: product } } } } }],
});

// Deleting what is already deleted succeeds, so that a request can be repeated.

export function deleteFrame({ catalog, projectId }: ProjectContext, id: string): Promise<void> {
  return catalog.$transaction(async (tx) => {
    if ((await tx.frame.count({ where: { projectId, id } })) === 0) throw notFound('frame', id);
    await buryFrames(tx, { projectId, id });
    await refuseIfRead(tx, 'frame', { inputs: { some: { frameId: id } } });
  });
}

export function deleteProduct({ catalog, projectId }: ProjectContext, id: string): Promise<void> {
  return catalog.$transaction(async (tx) => {
    if ((await tx.product.count({ where: { projectId, id } })) === 0) throw notFound('product', id);
    await buryProducts(tx, { projectId, id });
    await refuseIfRead(tx, 'product', readersOf({ id }));
  });
}

export function deleteProductsOf({ catalog, projectId }: ProjectContext, jobId: string): Promise<void> {
  return catalog.$transaction(async (tx) => {
    await buryProducts(tx, { projectId, jobId });
    await refuseIfRead(tx, 'job', readersOf({ jobId }));
  });
}

/** Deletes all its products too. Its plan, report and jobs stay readable. */
export function deleteReduction({ catalog, projectId }: ProjectContext, id: string): Promise<void> {
  return catalog.$transaction(async (tx) => {
    const row = await tx.reduction.findFirst({ where: { projectId, id }, select: { status: true } });
    if (!row) throw notFound('reduction', id);
    if (!hasEnded(row.status))
      throw new Rejection('conflict', 'not-ended', 'The reduction has not ended. Cancel it first.');
    const products = { projectId, job: { reductionId: id } };
    await buryProducts(tx, products);
    await refuseIfRead(tx, 'reduction', readersOf(products));
    await tx.reduction.updateMany({ where: { id, deletedAt: null }, data: { deletedAt: new Date() } });
  });
}
