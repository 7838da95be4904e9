import { prometheusContentType } from 'prom-client';
import { Type } from 'typebox';
import { VERSION } from '../../package-files.js';
import { unreadyParts } from '../../service/health.js';
import { projectMetrics } from '../access/project-metrics.js';
import type { Api } from '../api.js';
import { collectMetrics } from '../metrics.js';
import { PROBLEM_TYPE, sendProblem } from '../problems.js';
import { bytes, operation, Problem, strict } from '../schemas/common.js';

const about = operation('operation');
const Healthy = strict({ status: Type.String(), version: Type.String() });
const HEALTHY = { status: 'ok', version: VERSION };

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
      const stopping = app.closing.aborted;
      const parts = stopping ? [] : await unreadyParts(app.service);
      if (!stopping && parts.length === 0) return HEALTHY;
      const detail = stopping ? 'The server is stopping.' : `No answer from: ${parts.join(', ')}.`;
      await sendProblem(reply, { status: 503, code: 'not-ready', detail });
      return reply;
    },
  );

  app.get(
    '/metrics',
    {
      schema: { ...about('getMetrics', 'Prometheus metrics'), response: { 200: bytes('The metrics.', 'text/plain') } },
    },
    async (request, reply) =>
      reply.type(prometheusContentType).send(await (request.caller ? projectMetrics(request.project) : metrics())),
  );
}
