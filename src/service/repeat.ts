import { setTimeout as sleep } from 'node:timers/promises';

export interface Repetition {
  /** Resolves once a run in progress has ended. */
  stop(): Promise<void>;
}

/** Runs a task after every pause, never twice at once. */
export function repeat(task: () => Promise<unknown>, pauseMs: number, onError: (error: unknown) => void): Repetition {
  const stopping = new AbortController();
  const paused = () => sleep(pauseMs, true, { signal: stopping.signal, ref: false }).catch(() => false);
  const loop = (async () => {
    while (await paused()) await task().catch(onError);
  })();
  return {
    stop() {
      stopping.abort();
      return loop;
    },
  };
}
