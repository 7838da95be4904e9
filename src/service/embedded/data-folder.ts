import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { migrate } from '../catalog/migrate.js';
import { openInSteps } from '../closers.js';
import type { Log } from '../log.js';
import { makeDurableFolder } from '../storage/durable.js';
import { serveAdminSocket } from './admin-socket.js';
import { type EmbeddedDatabase, openEmbeddedDatabase } from './embedded-database.js';
import { lockFolder } from './folder-lock.js';
import { refuseNewerFolder, stampFolder } from './folder-stamp.js';

const PARTS = ['catalog', 'objects', 'spool', 'admin'];

export const holdsCatalog = (root: string): boolean => existsSync(join(root, 'catalog', 'PG_VERSION'));

/** Makes the folder if need be. The service deletes from its subfolders, so it must not adopt someone else's. */
export async function adoptFolder(root: string): Promise<void> {
  await makeDurableFolder(root);
  await refuseNewerFolder(root);
  const entries = await readdir(root);
  const taken = PARTS.find((part) => entries.includes(part));
  if (taken && !entries.includes('lock') && !holdsCatalog(root)) {
    throw new Error(`${root} holds a "${taken}" that slitworks did not make. Choose another folder with --data.`);
  }
  await makeDurableFolder(join(root, 'lock'));
}

export interface FolderCatalogOptions {
  log: Log;
  onFailure: (error: Error) => void;
  /** False leaves the migrations to the caller. */
  migrated?: boolean;
}

/** The catalog of an adopted folder. This process holds it, and commands reach it through a socket. */
export function openFolderCatalog(
  root: string,
  { log, onFailure, migrated = true }: FolderCatalogOptions,
): Promise<EmbeddedDatabase> {
  return openInSteps(async (closers) => {
    const lock = await lockFolder(root);
    closers.add(() => lock.release());
    const database = await openEmbeddedDatabase(join(root, 'catalog'), onFailure);
    closers.add(() => database.close());
    database.pool.on('error', (err) => log.error({ err }, 'An idle database connection failed'));
    if (migrated) {
      await migrate(database.pool);
      await stampFolder(root);
    }
    await serveAdminSocket(root, database.connect).then(
      (socket) => closers.add(socket.close),
      (err: unknown) => log.warn({ err }, 'Commands cannot reach the catalog while this process runs'),
    );
    return { ...database, close: () => closers.close() };
  });
}
