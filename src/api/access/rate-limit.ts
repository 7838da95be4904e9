import rateLimit from '@fastify/rate-limit';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Rejection } from '../../service/errors.js';
import type { Api } from '../api.js';

/** Enough to upload the largest reduction frame by frame, and fetch its products, within one minute. */
const DEFAULT_REQUESTS_PER_MINUTE = 60_000;

/** Gives a function that counts a request against its caller's project, and throws past the limit. */
export async function limitRates(
  app: Api,
  perMinute = DEFAULT_REQUESTS_PER_MINUTE,
): Promise<(request: FastifyRequest, reply: FastifyReply) => Promise<unknown>> {
  await app.register(rateLimit, {
    global: false,
    timeWindow: 60_000,
    keyGenerator: ({ caller }) => caller?.projectId ?? '',
    max: ({ caller }) => caller?.maxRequests ?? perMinute,
    errorResponseBuilder: (_, { max, after }) =>
      new Rejection(
        'too-many',
        'rate-limited',
        `The project may make ${max} requests a minute. Try again in ${after}.`,
      ),
  });
  return app.rateLimit().bind(app);
}
