import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { migrate } from '../catalog/migrate.js';
import { openInSteps } from '../closers.js';
import type { Deployment } from '../deployment.js';
import type { Log } from '../log.js';
import { openPostgresQueue, prunePostgresQueue } from '../queue/postgres-queue.js';
import { makeDurableFolder } from '../storage/durable.js';
import { openFolderStore } from '../storage/folder-store.js';
import { openSpool } from '../storage/spool.js';
import { openEmbeddedDatabase } from './embedded-database.js';
import { lockFolder } from './folder-lock.js';

const PARTS = ['catalog', 'objects', 'spool'];

/** The service deletes from its own subfolders, so it must not adopt someone else's of the same name. */
async function checkOwnership(root: string): Promise<void> {
  const entries = await readdir(root);
  const taken = PARTS.find((part) => entries.includes(part));
  if (taken && !entries.includes('lock') && !existsSync(join(root, 'catalog', 'PG_VERSION'))) {
    throw new Error(`${root} holds a "${taken}" that slitworks did not make. Choose another folder with --data.`);
  }
}

/** Catalog, queue and objects in one folder, for one process. */
export function openEmbeddedDeployment(
  folder: string,
  { log, onFailure }: { log: Log; onFailure: (error: Error) => void },
): Promise<Deployment> {
  return openInSteps(async (closers) => {
    const root = resolve(folder);
    await makeDurableFolder(root);
    await checkOwnership(root);
    const lock = await lockFolder(root);
    closers.add(() => lock.release());

    const database = await openEmbeddedDatabase(join(root, 'catalog'), onFailure);
    closers.add(() => database.close());
    const { pool } = database;
    pool.on('error', (err) => log.error({ err }, 'An idle database connection failed'));
    await migrate(pool);

    const queue = await openPostgresQueue(pool, log);
    closers.add(() => queue.close());

    return {
      pool,
      queue,
      store: await openFolderStore(join(root, 'objects')),
      spool: await openSpool(join(root, 'spool')),
      exclusive: true,
      maintain: () => prunePostgresQueue(pool).then(() => database.maintain()),
      close: () => closers.close(),
    };
  });
}
