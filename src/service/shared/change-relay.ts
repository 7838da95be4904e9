import type pg from 'pg';
import type { ChangeRelay } from '../changes.js';
import { messageOf } from '../errors.js';
import type { Log } from '../log.js';
import { repeat } from '../repeat.js';
import { createPool } from './postgres.js';

const CHANNEL = 'slitworks_changes';
const RECONNECT_MS = 1_000;
const GATHER_MS = 5;

/** LISTEN and NOTIFY on one connection. News that is missed only delays a reader until its next look. */
export async function openChangeRelay(url: string, log: Log): Promise<ChangeRelay & { close(): Promise<void> }> {
  const pool = createPool(url, log, { max: 1, connectionTimeoutMillis: 5_000 });
  const unsent = new Set<string>();
  let hear: (id: string) => void = () => {};
  let client: pg.PoolClient | undefined;

  function drop(which = client): void {
    if (which !== client) return;
    client = undefined;
    which?.release(true);
  }

  async function listen(): Promise<void> {
    if (client) return;
    const fresh = (client = await pool.connect());
    fresh.on('error', () => drop(fresh));
    fresh.on('notification', ({ payload }) => payload && hear(payload));
    await fresh.query(`LISTEN ${CHANNEL}`).catch(() => drop(fresh));
  }

  async function flush(): Promise<void> {
    const ids = [...unsent];
    unsent.clear();
    await client?.query('SELECT pg_notify($1, id) FROM unnest($2::text[]) id', [CHANNEL, ids]).catch(() => undefined);
  }

  let flushed = Promise.resolve();
  await listen();
  const upkeep = repeat(listen, RECONNECT_MS, (err) => log.info({ err: messageOf(err) }, 'Changes are not relayed'));
  return {
    send(id) {
      if (unsent.size === 0) setTimeout(() => (flushed = flushed.then(flush)), GATHER_MS);
      unsent.add(id);
    },
    onChange: (listener) => void (hear = listener),
    async close() {
      await upkeep.stop();
      drop();
      await pool.end();
    },
  };
}
