import type pg from 'pg';
import type { ChangeRelay } from './changes.js';
import type { JobQueue } from './queue/job-queue.js';
import type { ObjectStore } from './storage/object-store.js';
import type { Spool } from './storage/spool.js';

/** The parts that differ between installations. Everything else in the service is written against these. */
export interface Deployment {
  /** A database with every migration applied. */
  pool: pg.Pool;
  queue: JobQueue;
  store: ObjectStore;
  spool: Spool;
  /** No other process works on this catalog, so a job that is running at start has lost its worker. */
  exclusive: boolean;
  relay?: ChangeRelay;
  maintain(): Promise<void>;
  close(): Promise<void>;
}
