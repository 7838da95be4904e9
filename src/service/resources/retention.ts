import type { Transaction } from '../catalog/catalog.js';
import { buryFrames, buryProducts, UNUSED_FRAME, UNUSED_PRODUCT } from '../catalog/tombstones.js';
import type { ProjectContext, ServiceContext } from '../context.js';

/** Days after it entered the catalog at which each is deleted. Absent: never. */
export interface Retention {
  frameDays?: number;
  productDays?: number;
}

const DAY_MS = 86_400_000;
const BATCH = 500;

export async function getRetention({ catalog, projectId }: ProjectContext): Promise<Retention> {
  const row = await catalog.retention.findUnique({ where: { projectId } });
  return { frameDays: row?.frameDays ?? undefined, productDays: row?.productDays ?? undefined };
}

export async function setRetention(context: ProjectContext, { frameDays, productDays }: Retention): Promise<Retention> {
  const { catalog, projectId } = context;
  const update = { frameDays: frameDays ?? null, productDays: productDays ?? null };
  await catalog.retention.upsert({ where: { projectId }, update, create: { projectId, ...update } });
  return getRetention(context);
}

/** Deletes what has outlived its project's retention. What a job still needs waits for the next round. */
export async function applyRetention({ catalog, log }: ServiceContext, now = Date.now()): Promise<void> {
  for (const { projectId, frameDays, productDays } of await catalog.retention.findMany()) {
    const olderThan = (days: number) => ({
      projectId,
      deletedAt: null,
      createdAt: { lt: new Date(now - days * DAY_MS) },
    });
    const batch = { select: { id: true }, take: BATCH } as const;
    const these = (rows: { id: string }[]) => ({ id: { in: rows.map(({ id }) => id) } });
    async function inBatches(what: string, bury: (tx: Transaction) => Promise<number>): Promise<void> {
      for (let count; (count = await catalog.$transaction(bury)) > 0;) {
        log.info({ project: projectId, [what]: count }, 'Deleted by retention');
      }
    }
    if (frameDays !== null) {
      const where = { ...olderThan(frameDays), ...UNUSED_FRAME };
      await inBatches('frames', async (tx) =>
        buryFrames(tx, { ...where, ...these(await tx.frame.findMany({ where, ...batch })) }),
      );
    }
    if (productDays !== null) {
      const where = { ...olderThan(productDays), ...UNUSED_PRODUCT };
      await inBatches('products', async (tx) =>
        buryProducts(tx, { ...where, ...these(await tx.product.findMany({ where, ...batch })) }),
      );
    }
  }
}
