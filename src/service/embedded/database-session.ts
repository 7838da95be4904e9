import { once } from 'node:events';
import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { entryFile } from '../../package-files.js';

/** PGlite's one session. Connections take turns at it. */
export interface DatabaseSession {
  /** Waits for the session; the result gives it back. */
  acquire(): Promise<() => void>;
  /** For the holder only: sends protocol messages and returns the answer. */
  exchange(messages: Uint8Array): Promise<Buffer>;
  close(): Promise<void>;
}

export async function openDatabaseSession(folder: string, onFailure: (error: Error) => void): Promise<DatabaseSession> {
  // By default V8 optimises much of PostgreSQL that runs only at its start, which costs more than the start itself.
  setFlagsFromString('--wasm-tiering-budget=100000000');
  const thread = new Worker(entryFile('database-thread'), { workerData: folder, execArgv: [] });
  await once(thread, 'message');

  let failure: Error | undefined;
  thread.on('error', (error) => {
    failure = error;
    onFailure(error);
  });

  async function ask(request: Uint8Array | 'close'): Promise<Buffer> {
    if (failure) throw failure;
    thread.postMessage(request);
    const [answer] = (await once(thread, 'message')) as [Uint8Array];
    return Buffer.from(answer.buffer, answer.byteOffset, answer.length);
  }

  let lastTurn = Promise.resolve();
  function acquire(): Promise<() => void> {
    const previous = lastTurn;
    return new Promise((granted) => {
      lastTurn = new Promise((release) => void previous.then(() => granted(release)));
    });
  }

  return {
    acquire,
    exchange: ask,
    async close() {
      const release = await acquire();
      if (!failure) await ask('close');
      failure = new Error('The database is closed.');
      release();
      await thread.terminate();
    },
  };
}
