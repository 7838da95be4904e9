import type { PrismaClient } from './generated/client.js';

const MOST_TRIES = 4;

interface Failure {
  code?: string;
  cause?: { originalCode?: string };
  meta?: { driverAdapterError?: Failure };
}

function isDeadlock(error: unknown): boolean {
  const { code, meta, cause } = (error ?? {}) as Failure;
  return code === 'P2034' || (meta?.driverAdapterError?.cause ?? cause)?.originalCode === '40P01';
}

/**
 * Requests that touch the same frames in opposite orders can deadlock, and PostgreSQL then undoes one of them. It is
 * run again, so the function given to `$transaction` must change nothing but the catalog.
 */
export function retryingDeadlocks(client: PrismaClient): PrismaClient {
  async function transaction(...call: Parameters<PrismaClient['$transaction']>): Promise<unknown> {
    for (let tries = 1; ; tries++) {
      try {
        return await client.$transaction(...call);
      } catch (error) {
        if (tries === MOST_TRIES || typeof call[0] !== 'function' || !isDeadlock(error)) throw error;
      }
    }
  }
  return new Proxy(client, {
    get: (target, name): unknown => (name === '$transaction' ? transaction : Reflect.get(target, name)),
  });
}
