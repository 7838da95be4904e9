import type { Frame, Transaction } from '../catalog/catalog.js';
import { Prisma } from '../catalog/generated/client.js';
import { type Criteria, criteriaOf, type FrameFilter } from './criteria.js';
import { BLOCKS, blockTerm, hashTerm } from './terms.js';

export type ListedFrame = Omit<Frame, 'summary'>;

/** Rows with `from <= seq < before`, at most `take` of them. */
interface Window {
  from: number;
  before: number;
  /** The size of the blocks that it is made of. */
  block: number;
  take: number;
}

const GROWTH = 24;
const COLUMNS = Prisma.raw(
  Object.keys(Prisma.FrameScalarFieldEnum)
    .flatMap((column) => (column === 'summary' ? [] : `f."${column}"`))
    .join(', '),
);

/** Outside a subquery, the text would be parsed again for every row that is tested. */
const hashes = (projectId: string, terms: readonly string[]) =>
  Prisma.sql`(SELECT ${`{${terms.map((term) => hashTerm(projectId, term)).join()}}`}::text::bigint[])`;

const passes = (projectId: string, { tests }: Criteria) =>
  Prisma.join([Prisma.sql`f."projectId" = ${projectId}`, ...tests], ' AND ');

function hasTerms(projectId: string, { all, any }: Criteria): Prisma.Sql {
  return Prisma.sql`${all.length > 0 ? Prisma.sql`"terms" @> ${hashes(projectId, all)}` : Prisma.sql`true`}
    ${any ? Prisma.sql`AND "terms" && ${hashes(projectId, any)}` : Prisma.empty}`;
}

/** `OFFSET 0` fixes the plan, with or without statistics: the index, a sort, then only as many frames as fill the page. */
export function windowQuery(projectId: string, criteria: Criteria, { from, before, block, take }: Window): Prisma.Sql {
  const blocks: string[] = [];
  for (let n = Math.floor(from / block); n * block < before; n++) blocks.push(blockTerm(block, n));
  return Prisma.sql`SELECT ${COLUMNS} FROM (
      SELECT "frameId", "position" FROM "FrameIndex"
      WHERE ${hasTerms(projectId, criteria)} AND "terms" && ${hashes(projectId, blocks)}
        AND "position" >= ${from}::bigint AND "position" < ${before}::bigint
      ORDER BY "position" DESC OFFSET 0
    ) i, LATERAL (SELECT * FROM "Frame" WHERE "id" = i."frameId" OFFSET 0) f
    WHERE ${passes(projectId, criteria)} ORDER BY i."position" DESC LIMIT ${take}`;
}

/**
 * The newest frames that pass a filter. An inverted index has no order, so it is asked about ever longer runs of
 * older frames until the page is full: what is common ends in the first, and what is rare costs little in each.
 */
export async function findFrames(
  catalog: Transaction,
  projectId: string,
  filter: FrameFilter,
  { take, before: cursor }: { take: number; before?: bigint },
): Promise<ListedFrame[]> {
  const criteria = criteriaOf(filter);
  const older = cursor === undefined ? Prisma.empty : Prisma.sql`AND f."seq" < ${cursor}`;
  if (criteria.all.length === 0 && !criteria.any) {
    // Spelt so that no index can serve it: without statistics, that of `deletedAt` would look the better one.
    return catalog.$queryRaw`SELECT ${COLUMNS} FROM "Frame" f
      WHERE ${passes(projectId, criteria)} AND (f."deletedAt" IS NOT NULL) IS NOT TRUE ${older}
      ORDER BY f."seq" DESC LIMIT ${take}`;
  }
  const [newest] = await catalog.$queryRaw<{ seq: bigint }[]>`SELECT f."seq" FROM "Frame" f
    WHERE f."projectId" = ${projectId} ${older} ORDER BY f."seq" DESC LIMIT 1`;
  const found: ListedFrame[] = [];
  let before = newest ? Number(newest.seq) + 1 : 0;
  for (let length = BLOCKS[0]; before > 0 && found.length < take; length *= GROWTH) {
    const block = length < BLOCKS[1] ? BLOCKS[0] : BLOCKS[1];
    const from = Math.max(0, Math.floor((before - length) / block) * block);
    const window = { from, before, block, take: take - found.length };
    found.push(...(await catalog.$queryRaw<ListedFrame[]>(windowQuery(projectId, criteria, window))));
    before = from;
  }
  return found;
}

/** Those of some frames that pass a filter. */
export function filterFrames(
  catalog: Transaction,
  projectId: string,
  filter: FrameFilter,
  ids: readonly string[],
): Promise<ListedFrame[]> {
  const criteria = criteriaOf(filter);
  return catalog.$queryRaw`SELECT ${COLUMNS} FROM "Frame" f,
    LATERAL (SELECT "terms" FROM "FrameIndex" WHERE "frameId" = f."id" OFFSET 0) i
    WHERE f."id" = ANY(${ids}::text[]) AND ${passes(projectId, criteria)} AND ${hasTerms(projectId, criteria)}
    ORDER BY f."seq"`;
}
