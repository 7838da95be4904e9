import { Gauge, Registry } from 'prom-client';
import { storedBytes } from '../../service/access/quotas.js';
import { PUBLIC_STATUSES, statusFilter } from '../../service/catalog/status.js';
import type { ProjectContext } from '../../service/context.js';

/** What a project's key gets from /metrics. The installation's own figures would show what other projects are doing. */
export async function projectMetrics({ catalog, projectId }: ProjectContext): Promise<string> {
  const registry = new Registry();
  const registers = [registry];
  const jobs = new Gauge({ name: 'slitworks_jobs', help: "The project's jobs.", labelNames: ['status'], registers });
  for (const status of PUBLIC_STATUSES) {
    jobs.set({ status }, await catalog.job.count({ where: { projectId, status: statusFilter(status) } }));
  }
  const stored = new Gauge({ name: 'slitworks_stored_bytes', help: "The project's frames and products.", registers });
  stored.set(await storedBytes(catalog, projectId));
  return registry.metrics();
}
