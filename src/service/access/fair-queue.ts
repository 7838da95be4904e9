// The queue is first in, first out. Before a worker takes from it, the jobs whose turn it is are moved to its front.
// Only the order changes, so a failure here costs fairness for one turn and never a job.
import type { Catalog } from '../catalog/catalog.js';
import type { Log } from '../log.js';
import type { Delivery, JobQueue } from '../queue/job-queue.js';

/** More than one, because workers that become free together each take a job. */
const TURNS_AHEAD = 4;

/**
 * The next jobs in fair order: first the project with the fewest running, then the one that has waited longest since
 * it last started one; within a project the highest priority, then the oldest. Empty if the queue's own order will do.
 */
async function nextTurns(catalog: Catalog, count: number): Promise<Delivery[]> {
  const rows = await catalog.$queryRaw<(Delivery & { contested: boolean })[]>`
    WITH waiting AS MATERIALIZED (
      SELECT p."id", queued.* FROM "Project" p, LATERAL (
        SELECT max("priority") AS highest, min("priority") AS lowest
        FROM "Job" WHERE "projectId" = p."id" AND "status" = 'queued'
      ) queued WHERE highest IS NOT NULL
    )
    SELECT head."id", head."attempt", (SELECT count(*) > 1 OR bool_or(highest > lowest) FROM waiting) AS contested
    FROM waiting w, LATERAL (
      SELECT "id", "attempt", "seq" FROM "Job"
      WHERE "projectId" = w."id" AND "status" = 'queued' AND "priority" = w.highest ORDER BY "seq" LIMIT ${count}
    ) head
    ORDER BY
      row_number() OVER (PARTITION BY w."id" ORDER BY head."seq")
        + (SELECT count(*) FROM "Job" WHERE "projectId" = w."id" AND "status" = 'running'),
      (SELECT max("startedAt") FROM "Job" WHERE "projectId" = w."id") NULLS FIRST,
      head."seq"
    LIMIT ${count}`;
  return rows.filter(({ contested }) => contested);
}

/** The same queue, whose consumers get jobs in fair order. */
export function withFairOrder(queue: JobQueue, catalog: Catalog, log: Log): JobQueue {
  async function arrange(count: number): Promise<void> {
    try {
      for (const delivery of (await nextTurns(catalog, count)).reverse()) await queue.moveToFront(delivery);
    } catch (err) {
      log.warn({ err }, 'The queue could not be put in fair order');
    }
  }

  return {
    ...queue,
    consume(handler, concurrency, lockMs) {
      let closing = false;
      const inTurn: typeof handler = (...delivery) =>
        handler(...delivery).finally(() => (closing ? undefined : arrange(TURNS_AHEAD)));
      const consumer = arrange(Math.max(concurrency, TURNS_AHEAD)).then(() =>
        queue.consume(inTurn, concurrency, lockMs),
      );
      return {
        async close() {
          closing = true;
          await (await consumer).close();
        },
      };
    },
  };
}
