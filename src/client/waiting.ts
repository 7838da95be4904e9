import { type Client, dataOf, type Schemas, ServiceError, UnreachableError } from './client.js';

export interface Patience {
  /** How long the server may stay away. Default: 300. */
  patienceSeconds?: number;
  signal?: AbortSignal;
}

const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 5_000;
/** Below the 60 s after which proxies commonly hang up. */
const WAIT_SECONDS = 50;

export function pause(ms: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const abort = () => {
      clearTimeout(timer);
      reject(signal?.reason);
    };
    const timer = setTimeout(() => {
      signal?.removeEventListener('abort', abort);
      resolve();
    }, ms);
    signal?.addEventListener('abort', abort, { once: true });
  });
}

function mayPass(error: unknown): boolean {
  if (error instanceof ServiceError) return error.problem.status >= 500 || error.problem.status === 429;
  // This is how fetch reports a body that was cut short.
  return error instanceof UnreachableError || error instanceof TypeError;
}

/** Repeats a call while the server is away, failing or busy. Give a POST an Idempotency-Key first. */
export async function patiently<Result>(
  call: () => Promise<Result>,
  { patienceSeconds = 300, signal }: Patience = {},
): Promise<Result> {
  let deadline: number | undefined;
  for (let ms = FIRST_PAUSE_MS; ; ms = Math.min(2 * ms, LONGEST_PAUSE_MS)) {
    try {
      return await call();
    } catch (error) {
      deadline ??= Date.now() + patienceSeconds * 1000;
      const wait = Math.max(ms, error instanceof ServiceError ? (error.retryAfterSeconds ?? 0) * 1000 : 0);
      if (!mayPass(error) || Date.now() + wait > deadline) throw error;
      await pause(wait, signal);
    }
  }
}

interface Subjects {
  job: Schemas['Job'];
  reduction: Schemas['Reduction'];
}

export const hasEnded = (status: Schemas['Job']['status']): boolean => status !== 'queued' && status !== 'running';

/** The job or reduction once it has ended, well or not. It waits through a restart of the server. */
export async function waitForEnd<Type extends keyof Subjects>(
  client: Client,
  type: Type,
  id: string,
  patience: Patience = {},
): Promise<Subjects[Type]> {
  const options = { params: { path: { id }, query: { wait: WAIT_SECONDS } }, signal: patience.signal };
  const ask = (): Promise<Subjects[keyof Subjects]> =>
    type === 'job' ? dataOf(client.GET('/v1/jobs/{id}', options)) : dataOf(client.GET('/v1/reductions/{id}', options));
  for (;;) {
    const subject = await patiently(ask, patience);
    if (hasEnded(subject.status)) return subject as Subjects[Type];
    // A server that is closing answers at once.
    await pause(FIRST_PAUSE_MS, patience.signal);
  }
}
