import { collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import { checkParts, countJobs, inTime, oldestQueuedSeconds } from '../service/health.js';
import type { Api } from './api.js';

/** Times every request. Returns what gives the metrics of the API and its service in Prometheus's text format. */
export function collectMetrics(app: Api): () => Promise<string> {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });

  /** Metrics matter most during an outage, so a gauge that cannot be read is left out and the rest are served. */
  const gauge = (name: string, help: string, label: string, read: () => Promise<Iterable<[string, number]>>) =>
    new Gauge({
      ...{ name: `slitworks_${name}`, help, labelNames: [label], registers: [registry] },
      async collect() {
        const values = await read().catch(() => []);
        this.reset();
        for (const [key, value] of values) this.set({ [label]: key }, value);
      },
    });
  gauge('jobs', 'Jobs in the catalog.', 'status', () => inTime(countJobs(app.service)));
  gauge('oldest_job_seconds', 'Age of the oldest job that waits for a worker.', 'status', async () => [
    ['queued', await inTime(oldestQueuedSeconds(app.service))],
  ]);
  gauge('part_up', 'Whether a part that the service depends on answers.', 'part', async () =>
    (await checkParts(app.service)).map(([part, ready]): [string, number] => [part, Number(ready)]),
  );

  const durations = new Histogram({
    name: 'slitworks_http_request_duration_seconds',
    help: 'Time from a request to the end of its answer.',
    labelNames: ['method', 'route', 'status'],
    registers: [registry],
  });
  app.addHook('onResponse', async ({ method, routeOptions }, { statusCode, elapsedTime }) => {
    durations.observe({ method, route: routeOptions.url ?? 'unknown', status: statusCode }, elapsedTime / 1000);
  });
  return () => Registry.merge([registry, app.service.metrics.registry]).metrics();
}
