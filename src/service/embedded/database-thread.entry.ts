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
  // Not execProtocolRaw, which also parses every answer and keeps it for ever. Each part is a view of PGlite's memory.
  const parts: Uint8Array[] = [];
  await database.execProtocolRawStream(request, { onRawData: (part) => void parts.push(part.slice()) });
  // A buffer of its own, because small ones from Buffer.concat share a pool, which cannot be transferred.
  const answer = new Uint8Array(Buffer.concat(parts));
  port.postMessage(answer, [answer.buffer]);
});
port.postMessage('ready');
