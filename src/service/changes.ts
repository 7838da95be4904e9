import { EventEmitter } from 'node:events';

/** An announcement from another process can be lost, so whoever waits looks again this often. */
const POLL_MS = 1_000;
/** The first change after a calm wakes a reader at once, and a burst no more often than this. */
const SETTLE_MS = 25;

/** Carries announcements between the processes of an installation. */
export interface ChangeRelay {
  send(id: string): void;
  onChange(listener: (id: string) => void): void;
}

/** Wakes readers when a job or reduction has changed. The news itself is in the catalog. */
export class Changes {
  private readonly emitter = new EventEmitter().setMaxListeners(0);

  constructor(private readonly relay?: ChangeRelay) {
    relay?.onChange((id) => this.emitter.listenerCount(id) > 0 && this.emitter.emit(id));
  }

  announce(...ids: (string | null)[]): void {
    for (const id of ids) {
      if (!id) continue;
      this.emitter.emit(id);
      this.relay?.send(id);
    }
  }

  /** Yields `id` at once, and then whenever it may have changed since the last yield, until the signal aborts. */
  async *watch(id: string, signal: AbortSignal): AsyncGenerator<string> {
    let changed = false;
    let wake = () => {};
    let lastYield = 0;
    const unsettledMs = () => Math.max(0, lastYield + SETTLE_MS - performance.now());
    const notice = () => {
      if (!changed) setTimeout(() => wake(), unsettledMs());
      changed = true;
    };
    const abort = () => wake();
    this.emitter.on(id, notice);
    signal.addEventListener('abort', abort);
    try {
      while (!signal.aborted) {
        changed = false;
        lastYield = performance.now();
        yield id;
        if (signal.aborted) return;
        await new Promise<void>((resolve) => {
          const timer = setTimeout(resolve, changed ? unsettledMs() : POLL_MS);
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
