import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';

const REQUEST_MS = 60_000;
const BLOCK = 2880;

export const sha256 = (bytes: Uint8Array) => createHash('sha256').update(bytes).digest('hex');

export function fitsHeader(width: number, height: number, bitpix = 16): Buffer {
  const cards = { SIMPLE: 'T', BITPIX: bitpix, NAXIS: 2, NAXIS1: width, NAXIS2: height, EXPTIME: 0 };
  const lines = Object.entries(cards).map(([key, value]) => `${key.padEnd(8)}= ${String(value).padStart(20)}`);
  return Buffer.from([...lines, 'END'].reduce((text, line) => text + line.padEnd(80), '').padEnd(BLOCK));
}

/** A bias frame whose noise depends on `index` alone. */
export function biasFrame(index: number, side = 32): Buffer {
  const noise = createHash('shake128', { outputLength: side * side })
    .update(String(index))
    .digest();
  const data = Buffer.alloc(Math.ceil((2 * side * side) / BLOCK) * BLOCK);
  for (let i = 0; i < noise.length; i++) data.writeInt16BE(1000 + (noise[i] >> 4) + (noise[i] & 15), 2 * i);
  return Buffer.concat([fitsHeader(side, side), data]);
}

export interface JobState {
  id: string;
  status: string;
  attempt: number;
  message?: string;
  finishedAt?: string;
  products: { id: string; tag: string; sha256: string }[];
}

/** A script that feeds the service: it asks again after a lost connection, 429 or 5xx, and fails on any other error. */
export class Caller {
  /** How often each answer made it ask again. */
  readonly setbacks: Record<string, number> = {};
  private turn = 0;

  constructor(
    private readonly apis: readonly { url: string }[],
    private readonly signal: AbortSignal,
  ) {}

  /** The APIs take turns. */
  url(): string {
    return this.apis[this.turn++ % this.apis.length].url;
  }

  async bytes(path: string, init: RequestInit = {}): Promise<Buffer> {
    for (;;) {
      this.signal.throwIfAborted();
      const { status, body } = await fetch(this.url() + path, { ...init, signal: AbortSignal.timeout(REQUEST_MS) })
        .then(async (answer) => ({ status: answer.status, body: Buffer.from(await answer.arrayBuffer()) }))
        .catch(() => ({ status: 0, body: Buffer.alloc(0) }));
      if (status >= 200 && status < 300) return body;
      // 409 answers an Idempotency-Key whose first request is not known to have ended.
      if (status > 0 && status < 500 && status !== 429 && status !== 409) throw new Error(`${path}: ${body}`);
      const setback = status || 'no answer';
      this.setbacks[setback] = (this.setbacks[setback] ?? 0) + 1;
      await sleep(250);
    }
  }

  async json<T>(path: string, init?: RequestInit): Promise<T> {
    return JSON.parse(String(await this.bytes(path, init))) as T;
  }

  async upload(name: string, bytes: Buffer): Promise<string> {
    const init = { method: 'POST', body: new Uint8Array(bytes) };
    return (await this.json<{ items: { id: string }[] }>(`/v1/frames?name=${name}`, init)).items[0].id;
  }

  /** Stacks frames with the recipe `bias`. Jobs of different names share nothing through the cache. */
  async submit(name: string, frameIds: string[]): Promise<string> {
    const inputs = frameIds.map((id, index) => ({ id, tag: 'BIAS', name: `${name}-${index}.fits` }));
    const headers = { 'content-type': 'application/json', 'idempotency-key': name };
    const body = JSON.stringify({ recipe: 'bias', inputs });
    return (await this.json<JobState>('/v1/jobs', { method: 'POST', headers, body })).id;
  }

  async ended(id: string): Promise<JobState> {
    for (;;) {
      const job = await this.json<JobState>(`/v1/jobs/${id}?wait=5`);
      if (job.finishedAt) return job;
    }
  }
}

/** Calls `work` for each index from `from` up to `to`, four at a time. */
export async function forEachIndex(from: number, to: number, work: (index: number) => Promise<unknown>): Promise<void> {
  let next = from;
  const lane = async () => {
    while (next < to) await work(next++);
  };
  await Promise.all([lane(), lane(), lane(), lane()]);
}
