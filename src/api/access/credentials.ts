import type { FastifyReply, FastifyRequest } from 'fastify';
import { Rejection } from '../../service/errors.js';

export interface Credentials {
  key: string;
  /** A browser repeats a password by itself, whichever page asks. */
  ambient: boolean;
}

/** A bearer token or, for browsers and other clients that know nothing else, the password of Basic. */
export function credentialsOf({ headers }: FastifyRequest): Credentials | undefined {
  const [, scheme, value] = /^(bearer|basic) +(\S+)$/i.exec(headers.authorization ?? '') ?? [];
  if (!value) return undefined;
  if (scheme.toLowerCase() === 'bearer') return { key: value, ambient: false };
  const pair = Buffer.from(value, 'base64').toString();
  return { key: pair.slice(pair.indexOf(':') + 1), ambient: true };
}

/** Sets the challenge, and gives the error to throw. An unknown key and a revoked one get the same answer. */
export function challenge(reply: FastifyReply, given: Credentials | undefined): Rejection {
  const bearer = `Bearer realm="slitworks"${given ? ', error="invalid_token"' : ''}`;
  const inBrowser = reply.request.headers.accept?.includes('text/html');
  reply.header('www-authenticate', inBrowser ? ['Basic realm="slitworks"', bearer] : bearer);
  if (given) return new Rejection('unauthorized', 'invalid-key', 'The API key is unknown or has been revoked.');
  const message = 'This needs an API key. Send "Authorization: Bearer KEY", or set SLITWORKS_API_KEY for a command.';
  return new Rejection('unauthorized', 'key-required', message);
}

/** Whether a browser is opening a page. Over plain HTTP it sends only the second header. */
export function isNavigation({ headers }: FastifyRequest): boolean {
  return headers['sec-fetch-dest'] === 'document' || headers['upgrade-insecure-requests'] === '1';
}
