import type { Registry } from '../recipes/registry.js';
import type { Catalog } from './catalog/catalog.js';
import type { Change } from './catalog/job-transitions.js';
import type { Changes } from './changes.js';
import type { Deployment } from './deployment.js';
import type { JobPolicy } from './job-policy.js';
import type { Limits } from './limits.js';
import type { Log } from './log.js';
import type { Metrics } from './metrics.js';
import type { Delivery } from './queue/job-queue.js';
import type { WebhookSettings } from './webhooks/settings.js';
import type { ChildPool } from './workers/child-pool.js';

/** What the parts of one process share. */
export interface ServiceContext extends Pick<Deployment, 'queue' | 'store' | 'spool'> {
  catalog: Catalog;
  changes: Changes;
  registry: Registry;
  limits: Limits;
  policy: JobPolicy;
  log: Log;
  webhooks: WebhookSettings;
  metrics: Metrics;
  /** Children that read uploads and plan nights, apart from those that run jobs so that neither waits for the other. */
  intake: ChildPool;
}

/** The service as one project sees it. Every query made through it names that project. */
export interface ProjectContext extends ServiceContext {
  projectId: string;
}

/** The jobs are committed, so a failure here loses nothing: the reconciler sends them later. */
export async function deliver({ queue, log }: ServiceContext, deliveries: readonly Delivery[]): Promise<void> {
  await queue.send(deliveries).catch((err: unknown) => log.warn({ err }, 'Jobs could not be queued yet'));
}

/** What follows the commit of a transition. */
export async function publish(context: ServiceContext, change: Change | undefined): Promise<void> {
  if (!change) return;
  context.changes.announce(change.job.id, change.job.reductionId);
  await deliver(context, change.deliveries);
}
