import type { Queue, Worker } from 'bullmq';
import type { Log } from '../log.js';

/** An invitation to run one attempt of a job. The catalog decides whether it still counts. */
export interface Delivery {
  id: string;
  attempt: number;
}

export type DeliveryHandler = (delivery: Delivery) => Promise<void>;

export interface JobQueue {
  /** Sending a delivery that the queue already holds does nothing. */
  send(deliveries: readonly Delivery[]): Promise<void>;
  /** Makes a waiting delivery the next to be taken. Any other is left as it is. */
  moveToFront(delivery: Delivery): Promise<void>;
  /** `close` takes no more deliveries and waits for those in hand. A dead consumer's are dropped after `lockMs`. */
  consume(handler: DeliveryHandler, concurrency: number, lockMs?: number): { close(): Promise<void> };
  /** Rejects if the queue cannot be reached. */
  check(): Promise<void>;
  close(): Promise<void>;
}

export const QUEUE_NAME = 'jobs';

/** The slice of BullMQ that is the same on every backend. */
export interface BullBackend {
  queue: Pick<Queue, QueueMethod>;
  createWorker(
    process: (job: { data: Delivery }) => Promise<void>,
    options: { concurrency: number; maxStalledCount: number; lockDuration: number; stalledInterval: number },
  ): Pick<Worker, 'close'> & { on(event: 'error', listener: (error: Error) => void): unknown };
}
type QueueMethod = 'add' | 'addBulk' | 'getJob' | 'getWaitingCount' | 'close';

/** On PostgreSQL a bulk insert takes as long as about this many single ones, however few jobs it holds. */
const FEWEST_IN_BULK = 10;

const queueId = ({ id, attempt }: Delivery) => `j${id}-${attempt}`;

/** BullMQ never retries and keeps no history: both are the catalog's business. */
export function createJobQueue({ queue, createWorker }: BullBackend, log: Log): JobQueue {
  return {
    async send(deliveries) {
      const jobs = deliveries.map(({ id, attempt }) => ({
        name: 'run',
        data: { id, attempt },
        opts: { jobId: queueId({ id, attempt }), removeOnComplete: true, removeOnFail: true },
      }));
      if (jobs.length >= FEWEST_IN_BULK) await queue.addBulk(jobs);
      else for (const { name, data, opts } of jobs) await queue.add(name, data, opts);
    },
    async moveToFront(delivery) {
      const job = await queue.getJob(queueId(delivery));
      await job?.changePriority({ lifo: true }).catch(async (error: unknown) => {
        // Another worker may have finished it meanwhile.
        if (await queue.getJob(queueId(delivery))) throw error;
      });
    },
    consume(handler, concurrency, lockMs = 30_000) {
      const worker = createWorker(({ data }) => handler(data), {
        concurrency,
        maxStalledCount: 0,
        lockDuration: lockMs,
        stalledInterval: lockMs,
      });
      worker.on('error', (err) => log.error({ err }, 'The queue worker met an error'));
      return { close: () => worker.close() };
    },
    check: async () => void (await queue.getWaitingCount()),
    close: () => queue.close(),
  };
}
