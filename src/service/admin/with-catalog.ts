import { join, resolve } from 'node:path';
import type pg from 'pg';
import { type Catalog, openCatalog } from '../catalog/catalog.js';
import { migrate } from '../catalog/migrate.js';
import { Closers } from '../closers.js';
import { connectAdminSocket } from '../embedded/admin-socket.js';
import { adoptFolder, holdsCatalog, openFolderCatalog } from '../embedded/data-folder.js';
import type { Log } from '../log.js';
import { type Environment, readSettings } from '../settings.js';
import { connectPool } from '../shared/postgres.js';
import type { ObjectStore } from '../storage/object-store.js';
import { openStore } from '../storage/open-store.js';
import { openSpool, type Spool } from '../storage/spool.js';

export interface Installation {
  catalog: Catalog;
  pool: pg.Pool;
  store: ObjectStore;
  spool: Spool;
}

export interface InstallationOptions {
  data?: string;
  env?: Environment;
  /** False refuses a data folder that has no catalog yet, as a mistyped one has. */
  create?: boolean;
  /** False leaves the schema as it is found. */
  migrated?: boolean;
}

/** A command learns of a failure from the query that meets it. */
const ignore = () => {};
const log: Log = { info: ignore, warn: ignore, error: ignore };

async function openPool(root: string, url: string | undefined, migrated: boolean, closers: Closers): Promise<pg.Pool> {
  const pool = await (url ? connectPool(url, log) : connectAdminSocket(root));
  if (pool) {
    closers.add(() => pool.end());
    if (migrated) await migrate(pool);
    return pool;
  }
  const database = await openFolderCatalog(root, { log, onFailure: ignore, migrated });
  closers.add(database.close);
  return database.pool;
}

/** Lends a command the catalog and store of either deployment, whether or not a server is running on them. */
export async function withCatalog<T>(
  { data = 'slitworks-data', env = process.env, create = true, migrated = true }: InstallationOptions,
  use: (installation: Installation) => Promise<T>,
): Promise<T> {
  const settings = readSettings(env);
  const root = resolve(data);
  if (!create && !settings.databaseUrl && !holdsCatalog(root)) {
    throw new Error(`${root} is not a data folder. Name one with --data, or set DATABASE_URL.`);
  }
  const closers = new Closers();
  try {
    await adoptFolder(root);
    const store = await openStore(root, settings, closers);
    const pool = await openPool(root, settings.databaseUrl, migrated, closers);
    const catalog = openCatalog(pool);
    closers.add(() => catalog.$disconnect());
    return await use({ catalog, pool, store, spool: await openSpool(join(root, 'spool')) });
  } finally {
    await closers.close();
  }
}
