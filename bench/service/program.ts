import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';

const LOG_TAIL = 20_000;

/** A Node.js process that can be killed and started again. It has started when it prints its first line. */
export class Program {
  /** The address in that line, if any. */
  url = '';
  /** The end of what it wrote to standard error. */
  log = '';
  /** Set if it ever ended without being told to. */
  surprise?: string;
  private child?: ChildProcess;

  constructor(
    private readonly args: string[],
    private readonly env: NodeJS.ProcessEnv,
  ) {}

  get pid(): number {
    return this.child?.pid ?? NaN;
  }

  start(): Promise<void> {
    const child = spawn(process.execPath, this.args, { env: this.env, stdio: ['ignore', 'pipe', 'pipe'] });
    this.child = child;
    child.stderr.on('data', (chunk) => (this.log = (this.log + chunk).slice(-LOG_TAIL)));
    return new Promise((resolve, reject) => {
      child.stdout.once('data', (line) => {
        this.url = /http:\S+/.exec(String(line))?.[0] ?? '';
        resolve();
      });
      child.on('error', reject).on('exit', (status, signal) => {
        const news = `${this.args.join(' ')} ended with ${status ?? signal}: ${this.log.slice(-3000)}`;
        if (!child.killed) this.surprise = news;
        reject(new Error(news));
      });
    });
  }

  /** Resolves to the exit status, which is null after SIGKILL. */
  async stop(signal: NodeJS.Signals = 'SIGKILL'): Promise<number | null> {
    const { child } = this;
    if (child?.exitCode === null && child.signalCode === null) {
      child.kill(signal);
      await once(child, 'exit');
    }
    return child?.exitCode ?? null;
  }

  /** Linux only. Without its children. */
  residentMegabytes(): number {
    return (Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${this.pid}/status`, 'utf8'))?.[1]) * 1024) / 1e6;
  }
}
