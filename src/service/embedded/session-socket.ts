import { Duplex } from 'node:stream';
import type { DatabaseSession } from './database-session.js';
import * as wire from './wire-protocol.js';

type Done = (error?: Error | null) => void;

/**
 * What node-postgres takes for a socket to a server of its own. It holds the shared session from the start of a
 * statement until the session is idle again, and so across a whole transaction.
 */
export class SessionSocket extends Duplex {
  private greeted = false;
  private unparsed: Buffer = Buffer.alloc(0);
  private statement: Buffer[] = [];
  private release?: () => void;
  private work = Promise.resolve();

  constructor(
    private readonly session: DatabaseSession,
    /** The sockets that have sent LISTEN. Each gets every notification, and ignores other channels. */
    private readonly subscribers: Set<SessionSocket>,
  ) {
    super();
  }

  connect(): void {
    setImmediate(() => this.emit('connect'));
  }

  setNoDelay(): void {}
  ref(): void {}
  unref(): void {}
  override _read(): void {}

  override _write(chunk: Buffer, _encoding: string, done: Done): void {
    if (this.greeted) {
      const { messages, rest } = wire.splitMessages(Buffer.concat([this.unparsed, chunk]));
      this.unparsed = rest;
      for (const message of messages) this.receive(message);
    } else {
      this.greeted = true;
      this.push(wire.GREETING);
    }
    done();
  }

  override _final(done: Done): void {
    this.push(null);
    done();
  }

  override _destroy(error: Error | null, done: Done): void {
    this.subscribers.delete(this);
    void this.work.then(async () => {
      if (this.release) await this.session.exchange(wire.ROLLBACK).catch(() => undefined);
      this.giveBack();
    });
    done(error);
  }

  private receive(message: Buffer): void {
    const type = wire.typeOf(message);
    if (type === wire.TERMINATE) return;
    if (type === wire.QUERY && /^\s*LISTEN /m.test(wire.bodyOf(message))) this.subscribers.add(this);
    this.statement.push(message);
    if (type !== wire.QUERY && type !== wire.SYNC) return;
    const request = Buffer.concat(this.statement.splice(0));
    this.work = this.work.then(() => this.execute(request)).catch((error: Error) => void this.destroy(error));
  }

  private async execute(request: Buffer): Promise<void> {
    this.release ??= await this.session.acquire();
    const { messages } = wire.splitMessages(await this.session.exchange(request));
    const answer: Buffer[] = [];
    // After an error PGlite says READY twice; the last one is true.
    let ready: Buffer | undefined;
    for (const message of messages) {
      const type = wire.typeOf(message);
      if (type === wire.READY) ready = message;
      else if (type === wire.NOTIFICATION) this.subscribers.forEach((listener) => listener.deliver(message));
      else answer.push(message);
    }
    if (ready && wire.isIdle(ready)) this.giveBack();
    this.deliver(Buffer.concat(ready ? [...answer, ready] : answer));
  }

  private deliver(bytes: Buffer): void {
    if (!this.destroyed && !this.writableEnded) this.push(bytes);
  }

  private giveBack(): void {
    this.release?.();
    this.release = undefined;
  }
}
