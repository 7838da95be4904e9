// Deleting marks a row and takes it out of use. The row stays as provenance, and the sweeper frees the bytes.
import type { Prisma, Transaction } from './catalog.js';
import { recordMasters } from './masters.js';
import { OPEN } from './status.js';

const OPEN_JOB = { status: { in: OPEN } };

/** No job that is still to end reads them. */
export const UNUSED_FRAME = { uses: { none: { job: OPEN_JOB } } } satisfies Prisma.FrameWhereInput;
export const UNUSED_PRODUCT = {
  ...UNUSED_FRAME,
  job: { neededBy: { none: { job: OPEN_JOB } } },
} satisfies Prisma.ProductWhereInput;

/** Passes over frames that are in use, and returns how many it deleted. */
export async function buryFrames(
  tx: Transaction,
  where: Prisma.FrameWhereInput & { projectId: string },
): Promise<number> {
  const buried = await tx.frame.updateManyAndReturn({
    where: { ...where, ...UNUSED_FRAME, deletedAt: null },
    data: { deletedAt: new Date() },
    select: { id: true },
  });
  const frameId = { in: buried.map(({ id }) => id) };
  await tx.frameIndex.deleteMany({ where: { frameId } });
  const rules = await tx.rule.findMany({ where: { projectId: where.projectId }, select: { id: true } });
  await tx.ruleFrame.deleteMany({ where: { ruleId: { in: rules.map(({ id }) => id) }, frameId } });
  return buried.length;
}

/** Passes over products that are in use, and returns how many it deleted. */
export async function buryProducts(
  tx: Transaction,
  where: Prisma.ProductWhereInput & { projectId: string },
): Promise<number> {
  const buried = await tx.product.updateManyAndReturn({
    where: { AND: [where, UNUSED_PRODUCT], deletedAt: null },
    data: { deletedAt: new Date() },
    select: { id: true },
  });
  const listed = { productId: { in: buried.map(({ id }) => id) } };
  const masters = await tx.master.findMany({ where: listed, select: { sha256: true } });
  await tx.master.deleteMany({ where: listed });
  // Equal bytes are listed as a master once, so another product that has them takes the place.
  const twins = await tx.product.findMany({
    where: { projectId: where.projectId, sha256: { in: masters.map(({ sha256 }) => sha256) }, deletedAt: null },
    include: { job: true },
  });
  for (const twin of twins) await recordMasters(tx, twin.job, [twin]);
  return buried.length;
}
