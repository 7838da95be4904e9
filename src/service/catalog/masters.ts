// The masters that later reductions may use, and with them the set-ups that have been solved.
import { VALID_DAYS } from '../../planner/choose-calibration.js';
import type { NightFrame } from '../../planner/plan.js';
import { detectorKey, type StoredMaster } from '../../planner/stored-master.js';
import { noteArrivals } from '../rules/arrivals.js';
import type { Catalog, Job, Prisma, Transaction } from './catalog.js';
import { readDocument, writeDocument } from './documents.js';

/** A day more, because the planner's profile may read a frame's time better than the upload did. */
const REACH_DAYS = Math.max(...Object.values(VALID_DAYS)) + 1;
/** Of one detector's solutions outside that reach, the latest so many still give hints. */
const REMEMBERED_SOLUTIONS = 50;

/** Lists what a job of a reduction has made, if its plan called it a master. Equal bytes are listed once. */
export async function recordMasters(
  tx: Transaction,
  { projectId, spec }: Job,
  products: readonly { id: string; tag: string; sha256: string }[],
): Promise<void> {
  const { master } = readDocument('spec', spec);
  if (!master) return;
  const shared = {
    projectId,
    tag: master.tag,
    detector: master.detector,
    mjd: master.frames[0].facts.mjd,
    source: master.sources[0],
    description: writeDocument('master', master),
  };
  const { count } = await tx.master.createMany({
    data: products.flatMap(({ id, tag, sha256 }) => (tag === master.tag ? { ...shared, productId: id, sha256 } : [])),
    skipDuplicates: true,
  });
  if (count > 0) await noteArrivals(tx, projectId, [{ detector: shared.detector, mjd: shared.mjd, calibrates: true }]);
}

/** Every master that might serve these frames or was made from them, the latest first. The planner picks among them. */
export async function findMasters(
  catalog: Catalog,
  projectId: string,
  frames: readonly NightFrame[],
): Promise<StoredMaster[]> {
  const find = (where: Prisma.MasterWhereInput, take?: number) =>
    catalog.master.findMany({
      where: { projectId, ...where },
      orderBy: { seq: 'desc' },
      take,
      include: { product: { select: { name: true, description: true } } },
    });
  const rows = await find({ source: { in: frames.map(({ sha256 }) => sha256) } });
  for (const detector of new Set(frames.map(({ summary }) => detectorKey(summary)))) {
    const times = frames
      .filter(({ summary }) => detectorKey(summary) === detector)
      .map(({ summary, overrides }) => overrides?.mjd ?? (overrides?.dateObs ? undefined : summary.facts.mjd));
    // A time that only the plan will know cannot narrow the search.
    const mjd = times.every((time) => time !== undefined)
      ? { gte: Math.min(...times) - REACH_DAYS, lte: Math.max(...times) + REACH_DAYS }
      : { not: null };
    rows.push(...(await find({ detector, mjd })));
    rows.push(...(await find({ detector, tag: 'WAVE_SOLUTION' }, REMEMBERED_SOLUTIONS)));
  }
  return [...new Map(rows.map((row) => [row.productId, row])).values()]
    .sort((a, b) => Number(b.seq - a.seq))
    .map(({ productId, sha256, description, product }) => ({
      ...readDocument('master', description),
      product: productId,
      name: product.name,
      sha256,
      quality: readDocument('description', product.description).quality,
    }));
}
