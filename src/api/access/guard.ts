import { timingSafeEqual } from 'node:crypto';
import type { FastifyReply, FastifyRequest, RouteOptions } from 'fastify';
import { type Caller, findCaller, hashKey, hasKeys } from '../../service/access/keys.js';
import { covers, type Scope } from '../../service/access/scopes.js';
import { DEFAULT_PROJECT } from '../../service/catalog/catalog.js';
import { Rejection } from '../../service/errors.js';
import type { Api } from '../api.js';
import { challenge, type Credentials, credentialsOf, isNavigation } from './credentials.js';
import { foreignOrigin, notLocal } from './loopback.js';
import { limitRates } from './rate-limit.js';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** The scope that a key needs. Without it: `read` for GET, HEAD and OPTIONS, and otherwise `write`. */
    scope?: Scope;
    /** A browser that brings no key is let in without a caller, to be shown the sign-in form. */
    signInPage?: boolean;
  }
  interface FastifyRequest {
    /** Null on open routes, on the sign-in form, and for whoever may read the metrics of the whole installation. */
    caller: Caller | null;
  }
}

export interface AccessOptions {
  /** Requests in a minute, for each project that has no quota of its own. */
  rateLimit?: number;
  /** A bearer token that reads the metrics of the whole installation, and nothing else. */
  metricsToken?: string;
}

/** Every other route needs a key, wherever and by whomever it is added. */
const OPEN_ROUTE = /^\/(healthz|readyz|openapi\.yaml|docs(\/.*)?|portal\/\*)$/;
const READING = ['GET', 'HEAD', 'OPTIONS'];
const LOCAL_CALLER: Caller = { projectId: DEFAULT_PROJECT, scope: 'admin' };
const RECHECK_MS = 2_000;

function describeSecurity(route: RouteOptions): void {
  const scope = route.config?.scope;
  if (OPEN_ROUTE.test(route.url)) route.schema = { ...route.schema, security: [] };
  else if (scope) route.schema = { ...route.schema, security: [{ apiKey: [scope] }] };
}

function checkScope({ method, routeOptions }: FastifyRequest, { scope }: Caller): void {
  const needed = routeOptions.config.scope ?? (READING.includes(method) ? 'read' : 'write');
  if (covers(scope, needed)) return;
  throw new Rejection('forbidden', 'insufficient-scope', `This needs a key of scope ${needed}, not ${scope}.`);
}

/** An event stream or a wait can last for hours, and must not outlive its key. */
function endOnRevocation({ raw, server, log }: FastifyReply, key: string): void {
  if (raw.destroyed) return;
  const recheck = () =>
    findCaller(server.service.catalog, key).then(
      (caller) => caller ?? raw.destroy(),
      (err: unknown) => log.warn({ err }, 'A key could not be checked again'),
    );
  const timer = setInterval(() => void recheck(), RECHECK_MS).unref();
  raw.once('close', () => clearInterval(timer));
}

async function authenticate(request: FastifyRequest, reply: FastifyReply, given?: Credentials): Promise<Caller> {
  const caller = given && (await findCaller(request.server.service.catalog, given.key));
  if (!given || !caller) throw challenge(reply, given);
  const refusal = given.ambient && foreignOrigin(request);
  if (refusal) throw refusal;
  endOnRevocation(reply, given.key);
  return caller;
}

const sameSecret = (a: string, b: string) => timingSafeEqual(Buffer.from(hashKey(a)), Buffer.from(hashKey(b)));

/** Decides for every request who is asking and whether they may, before its body is read. */
export async function guardRoutes(app: Api, { rateLimit, metricsToken }: AccessOptions = {}): Promise<void> {
  // Keys are never removed, so only a server that has none needs to ask again.
  let locked = false;
  const isLocked = async () => locked || ((await hasKeys(app.service.catalog)) && (locked = true));
  // The API can be described without a service.
  app.addHook('onReady', async () => void (app.hasDecorator('service') && (await isLocked())));

  async function identify(request: FastifyRequest, reply: FastifyReply): Promise<Caller | null> {
    const { url } = request.routeOptions;
    const stranger = notLocal(request);
    if (url === undefined || OPEN_ROUTE.test(url)) {
      // Health must be answered while the catalog is away.
      if (stranger && !(await isLocked().catch(() => true))) throw stranger;
      return null;
    }
    const given = credentialsOf(request);
    const forMetrics = url === '/metrics';
    if (forMetrics && metricsToken && given && sameSecret(given.key, metricsToken)) return null;
    // A local server's metrics are most wanted when its catalog is away.
    if (await (forMetrics ? isLocked().catch(() => locked) : isLocked())) {
      if (!given && request.routeOptions.config.signInPage && isNavigation(request)) return null;
      return authenticate(request, reply, given);
    }
    if (stranger) throw stranger;
    return forMetrics ? null : LOCAL_CALLER;
  }

  const countRequest = await limitRates(app, rateLimit);
  app.decorateRequest('caller', null);
  app.decorateRequest('project', {
    getter(this: FastifyRequest) {
      if (!this.caller) throw new Error(`${this.routeOptions.url} has no caller, and so no project.`);
      return { ...app.service, projectId: this.caller.projectId };
    },
  });
  app.addHook('onRoute', describeSecurity);
  app.addHook('onRequest', async (request, reply) => {
    const caller = (request.caller = await identify(request, reply));
    if (!caller) return;
    if (caller.keyId) await countRequest(request, reply);
    checkScope(request, caller);
  });
}
