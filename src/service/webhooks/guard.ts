// The only way by which a webhook reaches the network.
import { Resolver } from 'node:dns/promises';
import { once } from 'node:events';
import { type BlockList, connect, isIP, type Socket } from 'node:net';
import { Rejection } from '../errors.js';
import { addressRanges, isPermitted } from './addresses.js';

export interface Network {
  resolve(host: string): Promise<string[]>;
  /** Given an address, never a name. The signal destroys the socket. */
  connect(address: string, port: number, signal: AbortSignal): Promise<Socket>;
}

const CONNECT_MS = 5_000;

const SYSTEM_NETWORK: Network = {
  // Not `lookup`: names that answer slowly would fill the few threads that file access also needs.
  async resolve(host) {
    if (host === 'localhost') return ['127.0.0.1', '::1'];
    const resolver = new Resolver({ timeout: 2_000, tries: 2 });
    const answers = await Promise.allSettled([resolver.resolve4(host), resolver.resolve6(host)]);
    return answers.flatMap((answer) => (answer.status === 'fulfilled' ? answer.value : []));
  },
  async connect(host, port, signal) {
    const socket = connect({ host, port, signal });
    const timer = setTimeout(() => socket.destroy(new Error('The connection timed out.')), CONNECT_MS);
    await once(socket, 'connect').finally(() => clearTimeout(timer));
    return socket;
  },
};

export const hostOf = (url: URL): string => url.hostname.replace(/^\[|\]$/g, '');

/** It leaves out the address, which would tell a caller about the operator's network. */
const refusal = (url: URL) =>
  new Rejection(
    'unprocessable',
    'private-target',
    `${url.hostname} is not a public address. The operator can allow it with --webhook-allow.`,
  );

export class TargetGuard {
  private readonly allowed: BlockList;

  constructor(
    allow: readonly string[],
    private readonly network: Network = SYSTEM_NETWORK,
  ) {
    this.allowed = addressRanges(allow);
  }

  /** The permitted addresses of a URL's host. Refuses a host that has only others. */
  async addressesOf(url: URL): Promise<string[]> {
    const host = hostOf(url);
    const addresses = isIP(host) ? [host] : await this.network.resolve(host);
    const permitted = addresses.filter((address) => isPermitted(address, this.allowed));
    if (addresses.length > 0 && permitted.length === 0) throw refusal(url);
    return permitted;
  }

  /** Resolves once and connects to the very address that was checked, so a name cannot change in between. */
  async connect(url: URL, signal: AbortSignal): Promise<Socket> {
    const port = Number(url.port || (url.protocol === 'https:' ? 443 : 80));
    let failure: unknown = new Error(`The name ${url.hostname} has no address.`);
    for (const address of await this.addressesOf(url)) {
      signal.throwIfAborted();
      const socket = await this.network.connect(address, port, signal).catch((error) => void (failure = error));
      if (!socket) continue;
      if (isPermitted(socket.remoteAddress ?? '', this.allowed)) return socket;
      socket.destroy();
      throw refusal(url);
    }
    throw failure;
  }
}
