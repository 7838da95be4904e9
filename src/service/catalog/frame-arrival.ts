import { noteArrivals } from '../rules/arrivals.js';
import { indexFrames } from '../search/indexing.js';
import type { Prisma, Transaction } from './catalog.js';

/** Lists new frames, indexes them and tells the rules. One that was deleted arrives anew, under the id that it had. */
export async function recordFrames(
  tx: Transaction,
  projectId: string,
  rows: readonly Prisma.FrameCreateManyInput[],
): Promise<void> {
  if (rows.length === 0) return;
  const arrived = await tx.frame.createManyAndReturn({ data: [...rows], skipDuplicates: true });
  const created = new Set(arrived.map(({ id }) => id));
  for (const { id, ...data } of rows.filter((row) => !created.has(row.id))) {
    const revived = await tx.$executeRaw`UPDATE "Frame" SET "seq" = DEFAULT, "createdAt" = DEFAULT, "deletedAt" = NULL
      WHERE "id" = ${id} AND "deletedAt" IS NOT NULL`;
    if (revived) arrived.push(await tx.frame.update({ where: { id }, data }));
  }
  const frames = await indexFrames(tx, arrived);
  await noteArrivals(
    tx,
    projectId,
    frames.map(({ id, detector, mjd, kind }) => ({ frameId: id, detector, mjd, calibrates: kind !== 'science' })),
  );
}
