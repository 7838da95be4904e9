// Faults of the surroundings, which may go away by themselves. A refusal or a recipe's own error never does.
import { setTimeout as sleep } from 'node:timers/promises';

export type PassingFault = 'disk-full' | 'unavailable';

const DISK_FULL = /^(ENOSPC|EDQUOT|53100)$/;
const SYSTEM =
  /^(ECONN(REFUSED|RESET|ABORTED)|ETIMEDOUT|EPIPE|EAI_AGAIN|ENOTFOUND|E(HOST|NET)(UNREACH|DOWN)|E[MN]FILE)$/;
/** SQLSTATE: connection, resources, shutdown, a timeout, serialisation, deadlock, and a standby after a failover. */
const POSTGRES = /^(08\w{3}|53\w{3}|57P0[1-3]|57014|40001|40P01|25006)$/;
const PRISMA = /^(P10(01|02|08|17)|P20(24|28|34|37))$/;
const NAMES = /^(TimeoutError|RequestTimeout|MaxRetriesPerRequestError)$/;
const ADAPTER_KINDS = /^(DatabaseNotReachable|ConnectionClosed|SocketTimeout|TooManyConnections)$/;
/** `pg` and `ioredis` give these no code. */
const MESSAGES =
  /^(Connection terminated|Connection is closed|Client has encountered a connection error|timeout exceeded when trying to connect|Query read timeout|Command timed out|Stream isn't writeable)/;

const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 30_000;
const MOST_CAUSES = 5;

interface Described {
  name?: string;
  message?: string;
  code?: unknown;
  originalCode?: unknown;
  kind?: string;
  cause?: unknown;
  meta?: { driverAdapterError?: unknown };
  $metadata?: { httpStatusCode?: number };
}

/** Which passing fault an error, or one of its causes, is. */
export function passingFault(error: unknown, depth = 0): PassingFault | undefined {
  if (typeof error !== 'object' || error === null || depth > MOST_CAUSES) return undefined;
  const { name = '', message = '', kind = '', code, originalCode, cause, meta, $metadata } = error as Described;
  const known = String(originalCode ?? code);
  const status = $metadata?.httpStatusCode ?? 0;
  if (DISK_FULL.test(known)) return 'disk-full';
  const passes =
    [SYSTEM, POSTGRES, PRISMA].some((codes) => codes.test(known)) ||
    NAMES.test(name) ||
    ADAPTER_KINDS.test(kind) ||
    MESSAGES.test(message) ||
    status === 429 ||
    (status >= 500 && status !== 501);
  return passes ? 'unavailable' : passingFault(cause ?? meta?.driverAdapterError, depth + 1);
}

/** Doubles each time. The random part keeps workers from all returning at once. */
export function backOffMs(retries: number): number {
  return Math.min(LONGEST_PAUSE_MS, FIRST_PAUSE_MS * 2 ** retries) * (0.75 + 0.25 * Math.random());
}

export interface RetryOptions {
  /** Counted from the first fault. After it the latest fault is thrown. */
  patienceMs: number;
  signal: AbortSignal;
  onRetry(error: unknown, pauseMs: number): void;
}

export async function retryPassingFaults<T>(
  work: () => Promise<T>,
  { patienceMs, signal, onRetry }: RetryOptions,
): Promise<T> {
  let deadline: number | undefined;
  for (let retries = 0; ; retries++) {
    try {
      return await work();
    } catch (error) {
      deadline ??= performance.now() + patienceMs;
      if (signal.aborted || !passingFault(error) || performance.now() >= deadline) throw error;
      const pauseMs = Math.round(backOffMs(retries));
      onRetry(error, pauseMs);
      await sleep(pauseMs, undefined, { signal });
    }
  }
}
