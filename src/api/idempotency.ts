import { createHash } from 'node:crypto';
import type { FastifyReply, FastifyRequest, RouteOptions } from 'fastify';
import { Type } from 'typebox';
import { Rejection } from '../service/errors.js';
import { type Attempt, claimKey, KEY_HOURS, type StoredAnswer } from '../service/idempotency.js';
import type { Api } from './api.js';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** `own`: the route calls `answerIfRepeated` itself. `none`: the header is ignored. */
    idempotency?: 'own' | 'none';
  }
}

const HEADER = 'idempotency-key';
const KEPT_HEADERS = ['content-type', 'location'];
/** A second attempt at these does no harm: they change nothing twice, or make their id from `idempotentId`. */
const RESUMABLE = ['uploadFrames', 'submitJob', 'submitReduction', 'cancelJob', 'cancelReduction'];

/** Its answer holds a key, of which the catalog may keep only the hash. */
const SECRET_ROUTE = '/v1/keys';

const attempts = new WeakMap<FastifyRequest, Attempt>();

/** The id that every attempt under the request's key gives to what it creates. */
export function idempotentId(request: FastifyRequest, prefix: 'job' | 'red'): string | undefined {
  const attempt = attempts.get(request);
  return attempt && `${prefix}_${attempt.token}`;
}

/** The draft wants a quoted string. A bare one is taken too. */
function keyOf({ headers }: FastifyRequest): string | undefined {
  const given = headers[HEADER];
  if (given === undefined) return undefined;
  const text = String(given);
  const key = /^"(.*)"$/.exec(text)?.[1].replace(/\\(["\\])/g, '$1') ?? text;
  if (/^[ -~]{1,255}$/.test(key)) return key;
  throw new Rejection('invalid', 'bad-idempotency-key', 'An Idempotency-Key is 1 to 255 printable ASCII characters.');
}

/** The order of an object's fields is no part of a request. */
function fingerprintOf({ url }: FastifyRequest, payload: unknown): string {
  const sorted = (_: string, value: unknown) =>
    value && typeof value === 'object' && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  return createHash('sha256')
    .update(JSON.stringify([url, payload], sorted))
    .digest('hex');
}

/** Sends the first answer if this request repeats one, and says whether it did. */
export async function answerIfRepeated(reply: FastifyReply, payload: unknown): Promise<boolean> {
  const { request } = reply;
  const key = keyOf(request);
  if (key === undefined) return false;
  const claim = await claimKey(request.project, key, fingerprintOf(request, payload));
  if ('answer' in claim) {
    const { status, headers, body } = claim.answer;
    await reply
      .code(status)
      .headers({ ...headers, 'idempotent-replayed': 'true' })
      .send(body);
    return true;
  }
  attempts.set(request, claim.attempt);
  if (claim.attempt.resumed && !RESUMABLE.includes(request.routeOptions.schema?.operationId ?? '')) {
    const message =
      'The first request with this Idempotency-Key broke off. See whether it took effect, then use a new key.';
    throw new Rejection('conflict', 'outcome-unknown', message);
  }
  return false;
}

function endAttempt(attempt: Attempt, reply: FastifyReply, payload: unknown): Promise<void> {
  const status = reply.statusCode;
  // Refusals that say nothing about the request itself, and that may be over tomorrow.
  const isPassing = [401, 403, 429].includes(status);
  if (isPassing && !attempt.resumed) return attempt.forget();
  if (isPassing || status >= 500) return attempt.breakOff();
  const headers: StoredAnswer['headers'] = {};
  for (const name of KEPT_HEADERS) if (reply.hasHeader(name)) headers[name] = String(reply.getHeader(name));
  return attempt.finish({ status, headers, body: String(payload ?? '') });
}

function addToRoute(route: RouteOptions): void {
  if (route.method !== 'POST' || route.config?.idempotency === 'none' || route.url === SECRET_ROUTE) return;
  const description = `A repeat within ${KEY_HOURS} hours gets the first answer, and does nothing again.`;
  route.schema = { headers: Type.Object({ [HEADER]: Type.Optional(Type.String({ description })) }), ...route.schema };
  if (route.config?.idempotency === 'own') return;
  const check = async (request: FastifyRequest, reply: FastifyReply) =>
    (await answerIfRepeated(reply, request.body)) ? reply : undefined;
  route.preHandler = [route.preHandler ?? [], check].flat();
}

/** Gives every POST route that is added after this an Idempotency-Key. */
export function addIdempotency(app: Api): void {
  app.addHook('onRoute', addToRoute);
  app.addHook('onSend', async (request, reply, payload) => {
    const attempt = attempts.get(request);
    if (!attempt) return payload;
    attempts.delete(request);
    // The work is done, so its answer goes out even if it cannot be kept. A repeat is then a second attempt.
    await endAttempt(attempt, reply, payload).catch((err: unknown) =>
      request.log.warn({ err }, 'An answer could not be kept'),
    );
    return payload;
  });
}
