import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from 'node:worker_threads';
import { entryFile } from '../package-files.js';
import { sharedCopy } from './shared-copy.js';
import type { Crew, Pending, Work } from './work.js';

/** The life of an order. Whichever thread moves it to TAKEN does the work. */
const OFFERED = 0;
const TAKEN = 1;
const ANSWERED = 2;

/** One to work on and two to follow, which last while the calling thread does a piece of its own. */
const ORDERS_PER_THREAD = 3;
/** No piece of work takes nearly this long, so its thread has died. */
const PATIENCE_MILLISECONDS = 600_000;

interface Order {
  id: number;
  name: string;
  input: unknown;
  state: Int32Array;
}

type Outcome = { output: unknown } | { error: unknown };

interface Member {
  worker: Worker;
  port: MessagePort;
  /** The states of the orders that it may still have to do. */
  open: Set<Int32Array>;
}

const take = (state: Int32Array): boolean => Atomics.compareExchange(state, 0, OFFERED, TAKEN) === OFFERED;

function attempt(work: () => unknown): Outcome {
  try {
    return { output: work() };
  } catch (error) {
    return { error };
  }
}

/** The life of a crew's thread. Work that it does not know is left to the calling thread. */
export function serveWork(port: MessagePort, known: readonly Work<never, unknown>[]): void {
  port.on('message', ({ id, name, input, state }: Order) => {
    const work = known.find((each) => each.name === name);
    if (!work || !take(state)) return;
    const outcome = attempt(() => port.postMessage({ id, output: sharedCopy(work.run(input as never)) }));
    if ('error' in outcome) port.postMessage({ id, ...outcome });
    Atomics.store(state, 0, ANSWERED);
    Atomics.notify(state, 0);
  });
}

/** Up to `size` threads, started as they are needed. An order that none takes is done by the calling thread. */
export class WorkCrew implements Crew {
  private readonly members: Member[] = [];
  private readonly outcomes = new Map<number, Outcome>();
  private orders = 0;

  constructor(
    private size: number,
    private readonly onLostThread: (error: Error) => void,
  ) {}

  hasRoom(): boolean {
    return this.members.length < this.size || (this.leastBusy()?.open.size ?? Infinity) < ORDERS_PER_THREAD;
  }

  begin<Input, Output>(work: Work<Input, Output>, given: Input): Pending<Output> {
    if (this.members.length < this.size && this.leastBusy()?.open.size !== 0) this.hire();
    const member = this.leastBusy();
    const [id, state] = [this.orders++, new Int32Array(new SharedArrayBuffer(4))];
    const input = sharedCopy(given);
    member?.port.postMessage({ id, name: work.name, input, state } satisfies Order);
    member?.open.add(state);
    let outcome: Outcome | undefined;
    const help = (): void => {
      if (!take(state)) return;
      member?.open.delete(state);
      outcome = attempt(() => work.run(input));
    };
    const result = (): Output => {
      help();
      outcome ??= this.awaitOutcome(id, state, member as Member);
      if ('error' in outcome) throw outcome.error;
      return outcome.output as Output;
    };
    return { help, result };
  }

  close(): void {
    this.size = 0;
    for (const { worker } of this.members.splice(0)) void worker.terminate();
  }

  private awaitOutcome(id: number, state: Int32Array, { port }: Member): Outcome {
    Atomics.wait(state, 0, TAKEN, PATIENCE_MILLISECONDS);
    for (let received; (received = receiveMessageOnPort(port));) {
      const answer = received.message as Outcome & { id: number };
      this.outcomes.set(answer.id, answer);
    }
    const outcome = this.outcomes.get(id) ?? { error: new Error('A thread stopped in the middle of its work.') };
    this.outcomes.delete(id);
    return outcome;
  }

  private leastBusy(): Member | undefined {
    for (const { open } of this.members)
      for (const state of open) if (Atomics.load(state, 0) === ANSWERED) open.delete(state);
    return this.members.toSorted((a, b) => a.open.size - b.open.size).at(0);
  }

  private hire(): void {
    const { port1: port, port2 } = new MessageChannel();
    try {
      const worker = new Worker(entryFile('work-thread'), { workerData: port2, transferList: [port2], execArgv: [] });
      worker.on('error', this.onLostThread).unref();
      this.members.push({ worker, port, open: new Set() });
    } catch (error) {
      this.size = this.members.length;
      this.onLostThread(error as Error);
    }
  }
}
