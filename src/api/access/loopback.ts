// A server without keys trusts its own machine. A web page open on that machine must not share in that trust, by a
// form that posts here (Origin) or by a name of its own that resolves here (Host).
import { lookup } from 'node:dns/promises';
import { BlockList, isIP } from 'node:net';
import type { FastifyRequest } from 'fastify';
import { hasKeys } from '../../service/access/keys.js';
import type { Catalog } from '../../service/catalog/catalog.js';
import { Rejection } from '../../service/errors.js';

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

function isLoopback(address: string): boolean {
  const family = isIP(address);
  return family !== 0 && LOOPBACK.check(address, family === 6 ? 'ipv6' : 'ipv4');
}

export async function checkListeningAddress(catalog: Catalog, host: string): Promise<void> {
  if (isLoopback(host) || host === 'localhost' || (await hasKeys(catalog))) return;
  const addresses = host && !isIP(host) ? await lookup(host, { all: true }) : [{ address: host }];
  if (addresses.every(({ address }) => isLoopback(address))) return;
  throw new Error(
    `Without an API key the server listens on loopback only, not on "${host}". ` +
      'Make one first with: slitworks keys create --project NAME',
  );
}

/** Browsers name the page behind a request; other clients send no Origin. */
export function foreignOrigin({ headers: { origin, host } }: FastifyRequest): Rejection | undefined {
  if (origin === undefined || origin.replace(/^https?:\/\//, '') === host?.toLowerCase()) return undefined;
  return new Rejection('forbidden', 'foreign-origin', 'Requests from the pages of other sites are refused.');
}

/** Any port will do, since a tunnel may change it. */
export function notLocal(request: FastifyRequest): Rejection | undefined {
  const [, bracketed, plain] = /^(?:\[(.+)\]|([^:]+))(?::\d+)?$/.exec(request.headers.host ?? '') ?? [];
  const name = (bracketed ?? plain ?? '').toLowerCase();
  if (name === 'localhost' || isLoopback(name)) return foreignOrigin(request);
  const message = 'A server without API keys answers only to the Host localhost, 127.0.0.1 or [::1].';
  return new Rejection('forbidden', 'foreign-host', message);
}
