import type { AddressInfo } from 'node:net';
import type { FastifyServerOptions } from 'fastify';
import { openInSteps } from '../service/closers.js';
import { openDeployment } from '../service/open-deployment.js';
import { type Service, type ServiceOptions, startService } from '../service/service.js';
import type { Environment } from '../service/settings.js';
import type { AccessOptions } from './access/guard.js';
import { checkListeningAddress } from './access/loopback.js';
import type { Api } from './api.js';
import { addOperationRoutes, addRoutes, createApp } from './app.js';

const GRACE_MS = 5_000;

export interface ServerOptions extends Omit<ServiceOptions, 'log'> {
  data: string;
  /** Holds DATABASE_URL, REDIS_URL and S3_BUCKET. Without it every part is embedded. */
  env?: Environment;
  host?: string;
  /** 0 takes any free one. */
  port: number;
  /** Answers only /healthz, /readyz and /metrics, as a worker does. */
  withoutApi?: boolean;
  access?: AccessOptions;
  logger?: FastifyServerOptions['logger'];
}

export interface Server {
  url: string;
  service: Service;
  /** Resolves if the server can no longer work and must be restarted. */
  failure: Promise<Error>;
  close(): Promise<void>;
}

/** Lets requests in flight finish, but not for ever. */
async function stopListening(app: Api): Promise<void> {
  const idle = setInterval(() => app.server.closeIdleConnections(), 50);
  const deadline = setTimeout(() => app.server.closeAllConnections(), GRACE_MS);
  try {
    await app.close();
  } finally {
    clearInterval(idle);
    clearTimeout(deadline);
  }
}

function urlOf({ address, port }: AddressInfo): string {
  const host = { '0.0.0.0': '127.0.0.1', '::': '::1' }[address] ?? address;
  return `http://${host.includes(':') ? `[${host}]` : host}:${port}`;
}

/** The API and its workers. */
export function startServer({ data, host = '127.0.0.1', port, logger, ...options }: ServerOptions): Promise<Server> {
  return openInSteps(async (closers) => {
    const app = createApp(logger);
    const { log } = app;
    let onFailure: (error: Error) => void = () => {};
    const failure = new Promise<Error>((resolve) => (onFailure = resolve));
    const service = await startService(await openDeployment(data, { log, onFailure, env: options.env }), {
      ...options,
      log,
    });
    closers.add(() => service.close());

    await checkListeningAddress(service.catalog, host);
    app.decorate('service', service);
    await (options.withoutApi
      ? addOperationRoutes(app, options.access)
      : addRoutes(app, service.registry, options.access));
    closers.add(() => stopListening(app));
    await app.listen({ host, port });
    return { url: urlOf(app.server.address() as AddressInfo), service, failure, close: () => closers.close() };
  });
}
