import type { ServiceContext } from '../context.js';
import { Rejection } from '../errors.js';
import { abortUwsJob, destroyUwsJob, unlessConflict } from './control.js';

const BATCH = 100;
const POSTPONE_MS = 3_600_000;

/** Aborts the jobs that have outrun their execution duration, and destroys those whose time has come. */
export async function enforceUwsDeadlines(service: ServiceContext): Promise<void> {
  const { catalog } = service;
  const overrun = await catalog.$queryRaw<{ id: string; projectId: string }[]>`
    SELECT j."id", j."projectId" FROM "Job" j JOIN "UwsJob" u ON u."id" = j."id"
    WHERE j."status" = 'running' AND u."executionDuration" > 0
      AND j."startedAt" + u."executionDuration" * interval '1 second' < now()`;
  for (const { id, projectId } of overrun) await abortUwsJob({ ...service, projectId }, id).catch(unlessConflict);

  const due = await catalog.uwsJob.findMany({
    where: { destruction: { lte: new Date() } },
    omit: { request: true },
    take: BATCH,
  });
  for (const { id, projectId } of due) {
    try {
      await destroyUwsJob({ ...service, projectId }, id);
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      const destruction = error.kind === 'not-found' ? null : new Date(Date.now() + POSTPONE_MS);
      await catalog.uwsJob.updateMany({ where: { id }, data: { destruction } });
    }
  }
}
