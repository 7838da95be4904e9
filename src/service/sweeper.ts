import { OPEN } from './catalog/status.js';
import type { ServiceContext } from './context.js';
import { objectKey, parseObjectKey, type Period, type StoredObject } from './storage/object-store.js';

/** Bytes are stored before the row that names them. An object this young may still get its row. */
const GRACE_MS = 3_600_000;
const BATCH = 500;

async function sweepBatch(
  { catalog, store }: ServiceContext,
  objects: StoredObject[],
  period: Period,
): Promise<number> {
  const projectId = { in: [...new Set(objects.map((object) => object.projectId))] };
  const where = { projectId, sha256: { in: objects.map(({ sha256 }) => sha256) } };
  const select = { projectId: true, sha256: true } as const;
  // A job or a download may have taken up a row just before it was deleted, so its bytes get the same grace.
  const kept = { ...where, OR: [{ deletedAt: null }, { deletedAt: { gt: period.to } }] };
  const rows = [
    ...(await catalog.frame.findMany({ where: kept, select })),
    ...(await catalog.product.findMany({ where: kept, select })),
    ...(await catalog.jobInput.findMany({ where: { ...where, job: { status: { in: OPEN } } }, select })),
  ];
  const named = new Set(rows.map(objectKey));
  let removed = 0;
  for (const key of objects.map(objectKey)) {
    if (!named.has(key) && (await store.removeIfPutDuring(key, period))) removed++;
  }
  return removed;
}

/** Removes objects that no frame, product or unfinished job needs, and returns how many. */
export async function sweep(context: ServiceContext, cutoff = new Date(Date.now() - GRACE_MS)): Promise<number> {
  // A catalog younger than an object cannot speak for it: the real one may have been moved or lost.
  const { _min } = await context.catalog.project.aggregate({ _min: { createdAt: true } });
  const period = { from: _min.createdAt ?? cutoff, to: cutoff };
  const batch: StoredObject[] = [];
  let removed = 0;
  for await (const key of context.store.keys()) {
    const object = parseObjectKey(key);
    if (object) batch.push(object);
    if (batch.length === BATCH) removed += await sweepBatch(context, batch.splice(0), period);
  }
  return removed + (await sweepBatch(context, batch, period));
}
