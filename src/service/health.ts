import { setTimeout as sleep } from 'node:timers/promises';
import { PUBLIC_STATUSES, type PublicStatus, publicStatus } from './catalog/status.js';
import type { ServiceContext } from './context.js';

const PATIENCE_MS = 5_000;

/** The names of the parts that do not answer. */
export async function unreadyParts({ catalog, queue, store, log }: ServiceContext): Promise<string[]> {
  const checks = { catalog: catalog.project.count(), queue: queue.check(), storage: store.check() };
  const results = Object.entries(checks).map(([part, check]) => {
    const answered = check.then(
      () => [],
      (err: unknown) => {
        log.warn({ err, part }, 'A part is not ready');
        return [part];
      },
    );
    return Promise.race([answered, sleep(PATIENCE_MS, [part], { ref: false })]);
  });
  return (await Promise.all(results)).flat();
}

/** Of all projects together. */
export async function countJobs({ catalog }: ServiceContext): Promise<Map<PublicStatus, number>> {
  const groups = await catalog.job.groupBy({ by: ['status'], _count: true });
  const count = (wanted: PublicStatus) =>
    groups.reduce((sum, { status, _count }) => sum + (publicStatus(status) === wanted ? _count : 0), 0);
  return new Map(PUBLIC_STATUSES.map((status) => [status, count(status)]));
}
