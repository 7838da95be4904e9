import { collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import { Type } from 'typebox';
import { VERSION } from '../../package-files.js';
import { countJobs, unreadyParts } from '../../service/health.js';
import type { Api } from '../api.js';
import { PROBLEM_TYPE, sendProblem } from '../problems.js';
import { bytes, operation, Problem, strict } from '../schemas/common.js';

const about = operation('operation');
const Healthy = strict({ status: Type.String(), version: Type.String() });
const HEALTHY = { status: 'ok', version: VERSION };

function collectMetrics(app: Api): Registry {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  new Gauge({
    name: 'slitworks_jobs',
    help: 'Jobs in the catalog.',
    labelNames: ['status'],
    registers: [registry],
    async collect() {
      for (const [status, count] of await countJobs(app.service)) this.set({ status }, count);
    },
  });
  const durations = new Histogram({
    name: 'slitworks_http_request_duration_seconds',
    help: 'Time from a request to the end of its answer.',
    labelNames: ['method', 'route', 'status'],
    registers: [registry],
  });
  app.addHook('onResponse', async ({ method, routeOptions }, { statusCode, elapsedTime }) => {
    durations.observe({ method, route: routeOptions.url ?? 'unknown', status: statusCode }, elapsedTime / 1000);
  });
  return registry;
}

export function operationRoutes(app: Api): void {
  const metrics = collectMetrics(app);

  app.get(
    '/healthz',
    { schema: { ...about('getHealth', 'The process answers'), response: { 200: Healthy } } },
    () => HEALTHY,
  );

  const unready = { description: 'Some part does not answer.', content: { [PROBLEM_TYPE]: { schema: Problem } } };
  app.get(
    '/readyz',
    {
      schema: {
        ...about('getReadiness', 'Catalog, queue and storage answer'),
        response: { 200: Healthy, 503: unready },
      },
    },
    async (_, reply) => {
      const parts = await unreadyParts(app.service);
      if (parts.length === 0) return HEALTHY;
      await sendProblem(reply, { status: 503, code: 'not-ready', detail: `No answer from: ${parts.join(', ')}.` });
      return reply;
    },
  );

  app.get(
    '/metrics',
    {
      schema: { ...about('getMetrics', 'Prometheus metrics'), response: { 200: bytes('The metrics.', 'text/plain') } },
    },
    async (_, reply) => reply.type(metrics.contentType).send(await metrics.metrics()),
  );
}
