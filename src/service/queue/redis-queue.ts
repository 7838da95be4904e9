import { Queue, Worker } from 'bullmq';
import { Redis } from 'ioredis';
import { messageOf } from '../errors.js';
import type { Log } from '../log.js';
import type { RedisSettings } from '../settings.js';
import { createJobQueue, type JobQueue, QUEUE_NAME } from './job-queue.js';

const COMMAND_MS = 10_000;
const retryStrategy = (attempts: number) => Math.min(100 * attempts, 2_000);

/** A command fails at once while Redis is away, so that no request waits: the reconciler sends its job later. */
async function connectProducer(url: string): Promise<Redis> {
  const options = { lazyConnect: true, enableOfflineQueue: false, maxRetriesPerRequest: 1, commandTimeout: COMMAND_MS };
  const redis = new Redis(url, { ...options, retryStrategy });
  let cause: unknown;
  redis.on('error', (error) => (cause = error));
  try {
    await redis.connect();
    return redis;
  } catch (error) {
    redis.disconnect();
    throw new Error(`The Redis of REDIS_URL cannot be used: ${messageOf(cause ?? error)}`, { cause: error });
  }
}

export async function openRedisQueue({ url, prefix }: RedisSettings, log: Log): Promise<JobQueue> {
  const producer = await connectProducer(url);
  const queue = new Queue(QUEUE_NAME, { connection: producer, prefix, streams: { events: { maxLen: 100 } } });
  queue.on('error', (err) => log.warn({ err: messageOf(err) }, 'The queue met an error'));
  await queue.waitUntilReady();
  const jobQueue = createJobQueue(
    {
      queue,
      // A worker's commands wait for Redis to come back, as BullMQ requires.
      createWorker(process, options) {
        const connection = { url, retryStrategy, maxRetriesPerRequest: null };
        const worker = new Worker(QUEUE_NAME, process, { ...options, connection, prefix, runRetryDelay: 1_000 });
        // An orderly close reports to Redis, and would wait for as long as that is away.
        return { on: worker.on.bind(worker), close: () => worker.close(producer.status !== 'ready') };
      },
    },
    log,
  );
  return { ...jobQueue, close: () => jobQueue.close().finally(() => producer.disconnect()) };
}
