import pg from 'pg';
import { messageOf } from '../errors.js';
import type { Log } from '../log.js';

const CONNECT_MS = 30_000;

/** A pool that outlives the server's restarts: a broken connection fails its query, and the next query gets a new one. */
export function createPool(url: string, log: Log, config: pg.PoolConfig = {}): pg.Pool {
  const pool = new pg.Pool({
    connectionString: url,
    application_name: 'slitworks',
    connectionTimeoutMillis: CONNECT_MS,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
    ...config,
  });
  pool.on('error', (err) => log.warn({ err: messageOf(err) }, 'An idle database connection failed'));
  // The pool does not listen to a client that it has lent, and an error that nobody hears ends the process.
  pool.on('connect', (client) => client.on('error', () => undefined));
  return pool;
}

export async function connectPool(url: string, log: Log, config?: pg.PoolConfig): Promise<pg.Pool> {
  const pool = createPool(url, log, config);
  try {
    await pool.query('SELECT 1');
    return pool;
  } catch (error) {
    await pool.end();
    throw new Error(`The database of DATABASE_URL cannot be used: ${messageOf(error) || 'no connection'}`, {
      cause: error,
    });
  }
}
