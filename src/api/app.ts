import { setMaxListeners } from 'node:events';
import Fastify, { type FastifyServerOptions, type RouteOptions } from 'fastify';
import type { Registry } from '../recipes/registry.js';
import { type AccessOptions, guardRoutes } from './access/guard.js';
import type { Api } from './api.js';
import { addIdempotency } from './idempotency.js';
import { describeApi } from './openapi.js';
import { answerBrokenHttp, answerError, answerUnknownRoute, PROBLEM_TYPE } from './problems.js';
import { logAcceptedWork, requestId } from './request-log.js';
import { operationRoutes } from './routes/operation.js';
import { pageRoutes } from './routes/pages.js';
import { uwsRoutes } from './routes/uws.js';
import * as resources from './routes/v1.js';
import { Problem, strict } from './schemas/common.js';
import { createValidatorCompiler } from './validation.js';

/** Sorted, because bundlers differ in the order of a module's exports and openapi.yaml must not. */
const RESOURCES = Object.entries(resources).sort(([a], [b]) => (a < b ? -1 : 1));
const JSON_BODY_BYTES = 8 * 2 ** 20;

/** Every route under /v1 refuses unknown query parameters, and documents its errors. */
function completeSchema(route: RouteOptions): void {
  const problem = { description: 'A problem.', content: { [PROBLEM_TYPE]: { schema: Problem } } };
  const response = { ...(route.schema?.response as object), default: problem };
  route.schema = { querystring: strict({}), ...route.schema, response };
}

/** A server without routes. It comes first because the service writes to its log. */
export function createApp(logger: FastifyServerOptions['logger'] = false): Api {
  return Fastify({
    logger,
    genReqId: requestId,
    bodyLimit: JSON_BODY_BYTES,
    frameworkErrors: answerError,
    clientErrorHandler: answerBrokenHttp,
    return503OnClosing: false,
  }).withTypeProvider();
}

async function prepare(app: Api, access?: AccessOptions): Promise<void> {
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  app.decorate('closing', closing.signal);
  app.addHook('preClose', async () => closing.abort());
  app.addHook('onRequest', async (request, reply) => {
    reply.headers({ 'x-request-id': request.id, 'x-content-type-options': 'nosniff' });
  });

  logAcceptedWork(app);
  await guardRoutes(app, access);

  app.setValidatorCompiler(createValidatorCompiler());
  // Schemas of answers give types and documentation. Compiled into serialisers they would silently drop fields.
  app.setSerializerCompiler(() => (answer) => JSON.stringify(answer));
  app.setErrorHandler(answerError);
  app.setNotFoundHandler(answerUnknownRoute);
}

/** All that a worker answers. */
export async function addOperationRoutes(app: Api, access?: AccessOptions): Promise<void> {
  await prepare(app, access);
  operationRoutes(app);
}

/** Routes reach `app.service` only when they are called, so the API can be described without one. */
export async function addRoutes(app: Api, registry: Registry, access?: AccessOptions): Promise<void> {
  await prepare(app, access);
  await describeApi(app, registry);
  operationRoutes(app);
  pageRoutes(app);
  await app.register(
    async (v1: Api) => {
      v1.addHook('onRoute', completeSchema);
      addIdempotency(v1);
      for (const [, routes] of RESOURCES) await v1.register(async (scope: Api) => routes(scope));
    },
    { prefix: '/v1' },
  );
  await app.register(async (uws: Api) => uwsRoutes(uws.addHook('onRoute', completeSchema)), { prefix: '/uws' });
}
