import { createPostgresBackend, Queue, runMigrations, Worker } from 'bullmq';
import type pg from 'pg';
import type { Log } from '../log.js';
import { createJobQueue, QUEUE_NAME, type JobQueue } from './job-queue.js';

/** BullMQ in the schema `bullmq` of the catalog's database. */
export async function openPostgresQueue(pool: pg.Pool, log: Log): Promise<JobQueue> {
  const client = await pool.connect();
  try {
    await runMigrations(client);
  } finally {
    client.release();
  }
  const queue = new Queue(QUEUE_NAME, { connection: pool }, createPostgresBackend);
  queue.on('error', (err) => log.error({ err }, 'The queue met an error'));
  await queue.waitUntilReady();
  return createJobQueue(
    {
      queue,
      createWorker: (process, options) =>
        new Worker(QUEUE_NAME, process, { ...options, connection: pool }, createPostgresBackend),
    },
    log,
  );
}

/** BullMQ's PostgreSQL backend never trims its event log, and nothing here reads it. */
export async function prunePostgresQueue(pool: pg.Pool): Promise<void> {
  await pool.query('DELETE FROM bullmq.event');
}
