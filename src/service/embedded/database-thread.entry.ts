// PGlite blocks the thread that it runs on, so it gets its own. Messages are PostgreSQL wire protocol, in order.
import { fsyncSync } from 'node:fs';
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { PGlite } from '@electric-sql/pglite';

interface EmscriptenHost {
  Module: { NODEFS: { stream_ops: { fsync?(stream: { nfd?: number }): number } } };
}

const SETTINGS = {
  search_path: 'bullmq,public',
  fsync: 'on',
  // Emscripten's fdatasync does nothing.
  wal_sync_method: 'fsync',
};

const database = await PGlite.create(workerData as string, {
  startParams: [
    ...PGlite.defaultStartParams.filter((flag) => flag !== '-F'),
    ...Object.entries(SETTINGS).flatMap(([name, value]) => ['-c', `${name}=${value}`]),
  ],
});

// PGlite's file system has no fsync of its own.
(database as unknown as EmscriptenHost).Module.NODEFS.stream_ops.fsync = ({ nfd }) => {
  if (nfd !== undefined) fsyncSync(nfd);
  return 0;
};

const port = parentPort as MessagePort;
port.on('message', async (request: Uint8Array | 'close') => {
  if (request === 'close') {
    await database.close();
    port.postMessage(new Uint8Array());
    return;
  }
  // A copy, because the answer is a view of a buffer that PGlite uses again.
  const answer = new Uint8Array(await database.execProtocolRaw(request));
  port.postMessage(answer, [answer.buffer]);
});
port.postMessage('ready');
