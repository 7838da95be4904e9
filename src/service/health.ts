import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { PUBLIC_STATUSES, type PublicStatus, publicStatus } from './catalog/status.js';
import type { ServiceContext } from './context.js';

const PATIENCE_MS = 3_000;
const PROBE = new Uint8Array(2 ** 16);

/** A part that hangs counts as one that is down. */
export function inTime<T>(check: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(`No answer within ${PATIENCE_MS} ms.`)), PATIENCE_MS);
    void check.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** Whether each part that the service depends on answers. */
export async function checkParts({ catalog, queue, store, spool, log }: ServiceContext): Promise<[string, boolean][]> {
  const checks: Record<string, Promise<unknown>> = {
    catalog: catalog.project.count(),
    queue: queue.check(),
    storage: store.check(),
    disk: spool.withFolder((folder) => writeFile(join(folder, 'probe'), PROBE)),
  };
  return Promise.all(
    Object.entries(checks).map(async ([part, check]): Promise<[string, boolean]> => {
      try {
        await inTime(check);
        return [part, true];
      } catch (err) {
        log.warn({ err, part }, 'A part is not ready');
        return [part, false];
      }
    }),
  );
}

export async function unreadyParts(context: ServiceContext): Promise<string[]> {
  return (await checkParts(context)).filter(([, ready]) => !ready).map(([part]) => part);
}

/** Of all projects together. */
export async function countJobs({ catalog }: ServiceContext): Promise<Map<PublicStatus, number>> {
  const groups = await catalog.job.groupBy({ by: ['status'], _count: true });
  const count = (wanted: PublicStatus) =>
    groups.reduce((sum, { status, _count }) => sum + (publicStatus(status) === wanted ? _count : 0), 0);
  return new Map(PUBLIC_STATUSES.map((status) => [status, count(status)]));
}

/** How long ago the oldest job that could run was submitted; 0 without one. */
export async function oldestQueuedSeconds({ catalog }: ServiceContext): Promise<number> {
  const { _min } = await catalog.job.aggregate({ where: { status: 'queued' }, _min: { createdAt: true } });
  return _min.createdAt ? Math.max(0, Date.now() - _min.createdAt.getTime()) / 1000 : 0;
}
