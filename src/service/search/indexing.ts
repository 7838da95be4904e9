import type { FrameFacts } from '../../instruments/facts.js';
import { nightOf } from '../../planner/night.js';
import { detectorKey } from '../../planner/stored-master.js';
import type { Catalog, Frame, Transaction } from '../catalog/catalog.js';
import { readDocument } from '../catalog/documents.js';
import { setupOf } from '../rules/setups.js';
import { termsOfFrame } from './terms.js';

const BATCH = 200;
const GREENWICH = { longitude: 0, latitude: 0, elevation: 0 };

/** Where the site is unknown, a night runs from noon to noon UTC. */
export const catalogNight = (facts: FrameFacts): string | null =>
  nightOf({ ...facts, site: facts.site ?? GREENWICH }) ?? null;

/** Derives from their summaries what frames are searched and matched by, and returns them with it. */
export async function indexFrames(tx: Transaction, rows: readonly Frame[]): Promise<(Frame & { detector: string })[]> {
  const read = rows.map((row) => {
    const summary = readDocument('summary', row.summary);
    const { facts, header } = summary;
    const derived = { night: catalogNight(facts), detector: detectorKey(summary), setup: setupOf(row.kind, facts) };
    const frame = { ...row, ...derived };
    return { frame, change: { id: row.id, ...derived }, terms: termsOfFrame(frame, header) };
  });
  await tx.$executeRaw`UPDATE "Frame" f SET "night" = c."night", "detector" = c."detector", "setup" = c."setup"
    FROM json_to_recordset(${JSON.stringify(read.map(({ change }) => change))}::text::json)
      AS c("id" text, "night" text, "detector" text, "setup" text)
    WHERE f."id" = c."id" AND f."id" = ANY(${rows.map(({ id }) => id)}::text[])`;
  await tx.frameIndex.createMany({
    data: read.map(({ frame: { id, projectId, seq }, terms }) => ({ frameId: id, projectId, position: seq, terms })),
    skipDuplicates: true,
  });
  return read.map(({ frame }) => frame);
}

/** For frames that an earlier release stored. Several processes may do this at once. */
export async function indexMissingFrames(catalog: Catalog): Promise<void> {
  const missing = await catalog.$queryRaw<{ id: string }[]>`SELECT "id" FROM "Frame" f
    WHERE "deletedAt" IS NULL AND NOT EXISTS (SELECT FROM "FrameIndex" WHERE "frameId" = f."id") ORDER BY "id"`;
  for (let start = 0; start < missing.length; start += BATCH) {
    const ids = missing.slice(start, start + BATCH).map(({ id }) => id);
    await catalog.$transaction(async (tx) => {
      await tx.$executeRaw`SELECT 1 FROM "Frame" WHERE "id" = ANY(${ids}::text[]) ORDER BY "id" FOR NO KEY UPDATE`;
      await indexFrames(tx, await tx.frame.findMany({ where: { id: { in: ids }, deletedAt: null } }));
    });
  }
}
