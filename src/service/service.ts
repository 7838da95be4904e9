import { availableParallelism } from 'node:os';
import { withFairOrder } from './access/fair-queue.js';
import { openCatalog } from './catalog/catalog.js';
import { Changes } from './changes.js';
import { openInSteps } from './closers.js';
import type { ServiceContext } from './context.js';
import type { Deployment } from './deployment.js';
import { expireKeys } from './idempotency.js';
import { type JobPolicy, resolvePolicy } from './job-policy.js';
import { type Limits, serviceLimits } from './limits.js';
import type { Log } from './log.js';
import { LOOKS_PER_LEASE, watchLeases } from './lost-jobs.js';
import { createMetrics } from './metrics.js';
import { reconcile, recoverJobs } from './reconciler.js';
import { repeat } from './repeat.js';
import { expireUploads } from './resources/resumable-uploads.js';
import { applyRetention } from './resources/retention.js';
import { applyRules } from './rules/apply-rules.js';
import { indexMissingFrames } from './search/indexing.js';
import { sweep } from './sweeper.js';
import { enforceUwsDeadlines } from './uws/deadlines.js';
import { forgetOldDeliveries, startDispatcher } from './webhooks/dispatcher.js';
import { type WebhookOptions, webhookSettings } from './webhooks/settings.js';
import { ChildPool } from './workers/child-pool.js';
import { engineDigest, loadEngine } from './workers/engine.js';
import { startJobWorker } from './workers/job-worker.js';
import { warmUp } from './workers/warm-up.js';

const RECONCILE_MS = 10_000;
const MAINTAIN_MS = 300_000;
const UWS_DEADLINES_MS = 2_000;
const SWEEP_MS = 3_600_000;
const RULES_MS = 1_000;
const MOST_DEFAULT_WORKERS = 8;
const INTAKE_CHILDREN = 2;

export interface ServiceOptions {
  log: Log;
  /** Jobs that run at once in this process, each on an equal share of the cores. With 0 it only accepts them. */
  workers?: number;
  limits?: Partial<Limits>;
  webhooks?: WebhookOptions;
  policy?: Partial<JobPolicy>;
  /** Absolute paths of modules that export more recipes. */
  recipeModules?: readonly string[];
  /** Packages or folders that the operator names. Their profiles hold for the whole process. */
  plugins?: readonly string[];
}

export interface Service extends ServiceContext {
  /** Starts children ahead of the first work, and has them compile what it will need. */
  warmUp(): void;
  close(): Promise<void>;
}

/** Starts the workers and the chores on a deployment, which it then owns. */
export function startService(deployment: Deployment, options: ServiceOptions): Promise<Service> {
  const cores = availableParallelism();
  const { log, workers = Math.min(cores, MOST_DEFAULT_WORKERS), recipeModules = [] } = options;
  const { pool, store, spool } = deployment;

  return openInSteps(async (closers) => {
    closers.add(() => deployment.close());
    const catalog = openCatalog(pool);
    closers.add(() => catalog.$disconnect());
    const queue = withFairOrder(deployment.queue, catalog, log);
    const { registry, ...loaded } = await loadEngine(recipeModules, options.plugins ?? []);
    for (const problem of loaded.problems) log.error({}, problem);
    const plugins = loaded.plugins.map(({ folder }) => folder);
    let warming: Promise<void> | undefined;
    closers.add(() => warming);
    const intake = new ChildPool(Math.min(cores, INTAKE_CHILDREN), { threads: 1, recipeModules, plugins });
    closers.add(() => intake.close());
    const limits = serviceLimits(options.limits);
    const policy = resolvePolicy(options.policy);
    const context = {
      policy,
      metrics: createMetrics(),
      catalog,
      queue,
      store,
      spool,
      intake,
      registry,
      limits,
      log,
      webhooks: webhookSettings(options.webhooks),
      changes: new Changes(deployment.relay),
    };

    await indexMissingFrames(catalog);
    if (deployment.exclusive) await recoverJobs(context);
    let jobChildren: ChildPool | undefined;
    if (workers > 0) {
      const threads = Math.max(1, Math.floor(cores / workers));
      const children = new ChildPool(workers, { threads, recipeModules, plugins, mebibytes: policy.jobMebibytes });
      jobChildren = children;
      closers.add(() => children.close());
      closers.add(
        startJobWorker({ ...context, children, engine: await engineDigest(recipeModules, plugins) }, workers).close,
      );
    }

    const schedule = (chore: string, task: () => Promise<unknown>, pauseMs: number) =>
      closers.add(repeat(task, pauseMs, (err) => log.error({ err, chore }, 'A chore failed')).stop);
    schedule('reconcile', () => reconcile(context), Math.min(RECONCILE_MS, policy.leaseSeconds * 1000));
    schedule('leases', watchLeases(context), (policy.leaseSeconds * 1000) / LOOKS_PER_LEASE);
    schedule('uws', () => enforceUwsDeadlines(context), UWS_DEADLINES_MS);
    schedule('webhooks', () => forgetOldDeliveries(context), SWEEP_MS);
    closers.add(startDispatcher(context).stop);
    schedule('maintain', () => deployment.maintain(), MAINTAIN_MS);
    schedule('expire', () => expireKeys(context).then(() => expireUploads(context)), MAINTAIN_MS);
    schedule('sweep', () => sweep(context), SWEEP_MS);
    schedule('retention', () => applyRetention(context), MAINTAIN_MS);
    const stopping = new AbortController();
    const rules = { signal: stopping.signal, resting: new Map<string, number>() };
    schedule('rules', () => applyRules(context, rules), RULES_MS);
    closers.add(() => stopping.abort());

    return { ...context, warmUp: () => void (warming ??= warmUp(context, jobChildren)), close: () => closers.close() };
  });
}
