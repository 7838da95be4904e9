import { existsSync } from 'node:fs';
import { rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Duplex } from 'node:stream';
import pg from 'pg';
import { syncFolder, syncTree } from '../storage/durable.js';
import { openDatabaseSession } from './database-session.js';
import { SessionSocket } from './session-socket.js';

export interface EmbeddedDatabase {
  pool: pg.Pool;
  /** A connection for a client outside the pool. */
  connect(): Duplex;
  /** What a server's background processes would do. */
  maintain(): Promise<void>;
  close(): Promise<void>;
}

/** PGlite in `folder`, behind an ordinary pool. The caller holds the lock on the folder. */
export async function openEmbeddedDatabase(
  folder: string,
  onFailure: (error: Error) => void,
): Promise<EmbeddedDatabase> {
  // Creating a database is not atomic: while this marker exists the folder holds nothing of value.
  const unfinished = `${folder}.unfinished`;
  const isNew = !existsSync(folder) || existsSync(unfinished);
  if (isNew) {
    await writeFile(unfinished, '');
    await rm(folder, { recursive: true, force: true });
  }
  const session = await openDatabaseSession(folder, onFailure);
  const listeners = new Set<SessionSocket>();
  const connect = () => new SessionSocket(session, listeners);
  const pool = new pg.Pool({
    user: 'postgres',
    database: 'postgres',
    ssl: false,
    max: 30,
    stream: connect,
  });
  if (isNew) {
    await syncTree(folder);
    await rm(unfinished);
    await syncFolder(dirname(folder));
  }

  return {
    pool,
    connect,
    async maintain() {
      await pool.query('VACUUM (ANALYZE)');
      await pool.query('CHECKPOINT');
    },
    async close() {
      await pool.end();
      await session.close();
    },
  };
}
