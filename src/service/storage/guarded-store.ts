import type pg from 'pg';
import { inTransaction } from '../catalog/sql-transaction.js';
import type { ObjectStore } from './object-store.js';

/** Runs work while no other work on the same key does. */
export type KeyLock = <T>(key: string, work: () => Promise<T>) => Promise<T>;

const OBJECT_LOCKS = 0x736c6974;

export function processKeyLock(): KeyLock {
  const turns = new Map<string, Promise<unknown>>();
  return (key, work) => {
    const result = (turns.get(key) ?? Promise.resolve()).then(work);
    const turn: Promise<unknown> = result
      .catch(() => undefined)
      .then(() => turns.get(key) === turn && turns.delete(key));
    turns.set(key, turn);
    return result;
  };
}

/** Across processes. The pool must be its own, since a connection is held for as long as an upload takes. */
export function databaseKeyLock(pool: pg.Pool): KeyLock {
  return (key, work) =>
    inTransaction(pool, async (client) => {
      await client.query('SELECT pg_advisory_xact_lock($1, hashtext($2))', [OBJECT_LOCKS, key]);
      return work();
    });
}

/** A removal reads an object's age and then deletes it. A put between the two would be acknowledged and lost. */
export function guardStore(store: ObjectStore, lock: KeyLock): ObjectStore {
  return {
    ...store,
    put: (key, file) => lock(key, () => store.put(key, file)),
    removeIfPutDuring: (key, period) => lock(key, () => store.removeIfPutDuring(key, period)),
  };
}
