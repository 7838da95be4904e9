import { join, resolve } from 'node:path';
import type pg from 'pg';
import { migrate } from './catalog/migrate.js';
import { type Closers, openInSteps } from './closers.js';
import type { Deployment } from './deployment.js';
import { adoptFolder, holdsCatalog, openFolderCatalog } from './embedded/data-folder.js';
import type { Log } from './log.js';
import { openPostgresQueue, prunePostgresQueue } from './queue/postgres-queue.js';
import { type Environment, readSettings } from './settings.js';
import { openChangeRelay } from './shared/change-relay.js';
import { connectPool, createPool } from './shared/postgres.js';
import { databaseKeyLock, guardStore, type KeyLock, processKeyLock } from './storage/guarded-store.js';
import { openStore } from './storage/open-store.js';
import { openSpool } from './storage/spool.js';

const PUTS_AT_ONCE = 8;
/** A process that freezes inside a transaction must not keep a job's row locked for ever. */
const FROZEN_MS = 60_000;

export interface DeploymentOptions {
  log: Log;
  /** Called if the embedded database fails for good. */
  onFailure: (error: Error) => void;
  /** Where DATABASE_URL, REDIS_URL and S3_BUCKET are looked up. Without it every part is embedded. */
  env?: Environment;
}

interface Database extends Pick<Deployment, 'pool' | 'exclusive' | 'relay' | 'maintain'> {
  /** For BullMQ, with its schema on the search path. */
  queuePool: pg.Pool;
  lock: KeyLock;
}

async function embeddedDatabase(root: string, options: DeploymentOptions, closers: Closers): Promise<Database> {
  const { pool, maintain, close } = await openFolderCatalog(root, options);
  closers.add(close);
  return { pool, queuePool: pool, lock: processKeyLock(), exclusive: true, maintain };
}

async function sharedDatabase(url: string, log: Log, closers: Closers): Promise<Database> {
  const owned = (pool: pg.Pool) => {
    closers.add(() => pool.end());
    return pool;
  };
  const pool = owned(await connectPool(url, log, { idle_in_transaction_session_timeout: FROZEN_MS }));
  await migrate(pool);
  const relay = await openChangeRelay(url, log);
  closers.add(relay.close);
  return {
    pool,
    queuePool: owned(createPool(url, log, { options: '-c search_path=bullmq,public' })),
    lock: databaseKeyLock(owned(createPool(url, log, { max: PUTS_AT_ONCE, connectionTimeoutMillis: 600_000 }))),
    exclusive: false,
    relay,
    maintain: async () => {},
  };
}

/** Catalog, queue and store, each on the server that its setting names or else in `folder`. */
export function openDeployment(folder: string, options: DeploymentOptions): Promise<Deployment> {
  const { log, env = {} } = options;
  return openInSteps(async (closers) => {
    const settings = readSettings(env);
    const { databaseUrl, redis } = settings;
    const root = resolve(folder);
    await adoptFolder(root);
    if (databaseUrl && holdsCatalog(root)) {
      log.warn(
        { root },
        'DATABASE_URL is set, so the catalog in the data folder is unused. backup and restore move it',
      );
    }
    const store = await openStore(root, settings, closers);
    const { queuePool, lock, ...database } = await (databaseUrl
      ? sharedDatabase(databaseUrl, log, closers)
      : embeddedDatabase(root, options, closers));
    const queue = await (redis
      ? (await import('./queue/redis-queue.js')).openRedisQueue(redis, log)
      : openPostgresQueue(queuePool, log));
    closers.add(() => queue.close());

    return {
      ...database,
      queue,
      store: guardStore(store, lock),
      spool: await openSpool(join(root, 'spool')),
      async maintain() {
        if (!redis) await prunePostgresQueue(queuePool);
        await database.maintain();
      },
      close: () => closers.close(),
    };
  });
}
