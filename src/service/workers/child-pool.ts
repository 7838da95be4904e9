import { type ChildProcess, fork } from 'node:child_process';
import { entryFile } from '../../package-files.js';
import {
  type ChildMessage,
  type ChildSettings,
  HURRY,
  MEMORY_SIGNAL,
  type Progress,
  type TaskInput,
  type TaskName,
  type TaskOutput,
  type TaskRequest,
} from './protocol.js';

/** WebAssembly memory never shrinks, so a child that has grown past this is replaced. */
const RESIDENT_BUDGET_BYTES = 2 ** 30;

/** A child ended in the middle of a task, and nobody had asked it to. */
export class ChildDeath extends Error {
  override readonly name = 'ChildDeath';
}

/** A task took more time or memory than it may. It would do so again. */
export class LimitPassed extends Error {
  override readonly name = 'LimitPassed';

  constructor(
    readonly code: 'time-limit' | 'memory-limit',
    message: string,
  ) {
    super(message);
  }
}

export interface TaskOptions {
  /** The child is killed after this long. */
  seconds?: number;
  /** Aborting kills the child: a busy loop would notice nothing gentler. */
  signal?: AbortSignal;
  /** Marks a task that only fills idle time. Aborting asks it to end, and keeps the child. */
  hurry?: AbortSignal;
  onProgress?(progress: Progress): void;
}

type Done = Extract<ChildMessage, { type: 'done' }>;

function converse(
  child: ChildProcess,
  request: TaskRequest,
  { signal, hurry, onProgress, seconds, mebibytes }: TaskOptions & Pick<ChildSettings, 'mebibytes'>,
): Promise<Done> {
  const abort = () => child.kill('SIGKILL');
  const askToEnd = () => child.send(HURRY);
  let detach = () => {};
  let timer: NodeJS.Timeout | undefined;
  return new Promise<Done>((resolve, reject) => {
    const onMessage = (message: ChildMessage) => {
      if (message.type === 'progress') onProgress?.(message);
      else if (message.type === 'done') resolve(message);
      else reject(Object.assign(new Error(message.message), { stack: message.stack, code: message.code }));
    };
    const onExit = (status: number | null, cause: string | null) => {
      if (signal?.aborted) reject(signal.reason);
      else if (cause !== MEMORY_SIGNAL) reject(new ChildDeath(cause ?? `exit status ${status}`));
      else reject(new LimitPassed('memory-limit', `The job passed the memory limit of ${mebibytes} MiB.`));
    };
    const onTimeout = () => reject(new LimitPassed('time-limit', `The job passed the time limit of ${seconds} s.`));
    if (seconds) timer = setTimeout(onTimeout, seconds * 1000);
    const onError = (error: Error) => reject(new ChildDeath(error.message));
    child.on('message', onMessage).on('exit', onExit).on('error', onError);
    detach = () => child.off('message', onMessage).off('exit', onExit).off('error', onError);
    signal?.addEventListener('abort', abort);
    hurry?.addEventListener('abort', askToEnd);
    child.send(request);
    if (hurry?.aborted) askToEnd();
  }).finally(() => {
    detach();
    clearTimeout(timer);
    signal?.removeEventListener('abort', abort);
    hurry?.removeEventListener('abort', askToEnd);
  });
}

/** At most `size` child processes, started when first needed and kept for later tasks. */
export class ChildPool {
  private readonly children = new Set<ChildProcess>();
  private readonly idle: ChildProcess[] = [];
  private readonly waiting: (() => void)[] = [];
  private readonly demand = new AbortController();
  /** Aborts at the first task that does more than fill idle time. */
  readonly wanted = this.demand.signal;
  private free: number;
  private closed = false;

  constructor(
    readonly size: number,
    private readonly settings: Omit<ChildSettings, 'parentPid'>,
  ) {
    this.free = size;
  }

  async run<Name extends TaskName>(
    name: Name,
    input: TaskInput<Name>,
    options: TaskOptions = {},
  ): Promise<TaskOutput<Name>> {
    if (!options.hurry) this.demand.abort();
    if (this.free > 0) this.free--;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      return (await this.runOnChild({ name, input }, options)) as TaskOutput<Name>;
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.free++;
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    const exits = [...this.children].map(
      (child) => new Promise((resolve) => child.on('exit', resolve).kill('SIGKILL')),
    );
    await Promise.all(exits);
  }

  private async runOnChild(request: TaskRequest, options: TaskOptions): Promise<unknown> {
    if (this.closed) throw new Error('The service is stopping.');
    options.signal?.throwIfAborted();
    const child = this.takeIdle() ?? this.start();
    let reusable = false;
    try {
      const { mebibytes } = this.settings;
      const { output, residentBytes } = await converse(child, request, { ...options, mebibytes });
      // What one job leaves behind must not use up the next one's limit.
      const budget = Math.min(RESIDENT_BUDGET_BYTES, ((mebibytes ?? Infinity) * 2 ** 20) / 2);
      reusable = residentBytes < budget && !child.killed;
      return output;
    } finally {
      // After an unexpected error a child's state is unknown.
      if (reusable) this.idle.push(child);
      else child.kill('SIGKILL');
    }
  }

  private takeIdle(): ChildProcess | undefined {
    const child = this.idle.pop();
    return child && !child.connected ? this.takeIdle() : child;
  }

  private start(): ChildProcess {
    const settings: ChildSettings = { ...this.settings, parentPid: process.pid };
    const child = fork(entryFile('task-child'), [JSON.stringify(settings)], {
      execArgv: process.execArgv.filter((flag) => flag === '--disable-wasm-trap-handler'),
      serialization: 'advanced',
      stdio: ['ignore', 2, 2, 'ipc'],
    });
    if (child.pid !== undefined) this.children.add(child);
    return child.on('exit', () => this.children.delete(child)).on('error', () => undefined);
  }
}
