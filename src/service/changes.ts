import { EventEmitter } from 'node:events';

/** Changes made by other processes go unannounced, so whoever waits looks again this often. */
const POLL_MS = 1_000;
/** A burst of changes wakes a reader once. */
const SETTLE_MS = 25;

/** Wakes readers in this process when a job or reduction has changed. The news itself is in the catalog. */
export class Changes {
  private readonly emitter = new EventEmitter().setMaxListeners(0);

  announce(...ids: (string | null)[]): void {
    for (const id of ids) if (id) this.emitter.emit(id);
  }

  /** Yields `id` at once, and then whenever it may have changed since the last yield, until the signal aborts. */
  async *watch(id: string, signal: AbortSignal): AsyncGenerator<string> {
    let changed = false;
    let wake = () => {};
    const notice = () => {
      if (!changed) setTimeout(() => wake(), SETTLE_MS);
      changed = true;
    };
    const abort = () => wake();
    this.emitter.on(id, notice);
    signal.addEventListener('abort', abort);
    try {
      while (!signal.aborted) {
        changed = false;
        yield id;
        if (signal.aborted) return;
        await new Promise<void>((resolve) => {
          const timer = setTimeout(resolve, changed ? SETTLE_MS : POLL_MS);
          wake = () => {
            clearTimeout(timer);
            resolve();
          };
        });
      }
    } finally {
      this.emitter.off(id, notice);
      signal.removeEventListener('abort', abort);
    }
  }
}
