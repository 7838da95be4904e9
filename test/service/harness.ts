import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, vi } from 'vitest';
import { type Server, type ServerOptions, startServer } from '../../src/api/server.js';
import { isShared, testDeployment } from '../support/deployment.js';
import { copyEmptyCatalog } from '../support/empty-catalog.js';
import { scratchFolder } from '../support/outside.js';

export const RECIPE_MODULE = join(import.meta.dirname, 'test-recipes.js');

export const sha256 = (bytes: Uint8Array) => createHash('sha256').update(bytes).digest('hex');

export const eventually = <T>(check: () => T | Promise<T>) => vi.waitFor(check, { timeout: 110_000, interval: 50 });

export const filesUnder = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((path) => statSync(join(folder, path), { throwIfNoEntry: false })?.isFile())
    .sort();

/** The pids that the recipe `probe` wrote into its diary. */
export const runsIn = (diary: string) =>
  existsSync(diary) ? readFileSync(diary, 'utf8').split('\n').filter(Boolean).map(Number) : [];

export function isAlive(pid: number) {
  try {
    // An orphan stays a zombie where nothing reaps it.
    return process.platform === 'linux'
      ? !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'))
      : process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** A 16-bit image, spelt out here so that its cards can be as odd as a test needs. */
export function fitsFile(cards: Record<string, string> = {}, stored: number[] = [1, 2, 3]): Buffer<ArrayBuffer> {
  const all = { SIMPLE: 'T', BITPIX: '16', NAXIS: '2', NAXIS1: String(stored.length), NAXIS2: '1', ...cards };
  const lines = Object.entries(all).map(([key, value]) => `${key.padEnd(8)}= ${value.padStart(20)}`.padEnd(80));
  const data = Buffer.alloc(Math.ceil(stored.length / 1440) * 2880);
  stored.forEach((value, index) => data.writeInt16BE(value, 2 * index));
  return Buffer.concat([Buffer.from(`${lines.join('')}END`.padEnd(2880)), data]);
}

export interface Answer {
  status: number;
  headers: Headers;
  bytes: Buffer;
  body: any;
}

/** Plain HTTP, so that the tests do not lean on the project's own client. */
export function httpTo(url: () => string, headers: Record<string, string> = {}) {
  async function call(path: string, init?: RequestInit): Promise<Answer> {
    const response = await fetch(url() + path, { ...init, headers: { ...headers, ...init?.headers } });
    const bytes = Buffer.from(await response.arrayBuffer());
    const isJson = response.headers.get('content-type')?.includes('json') && bytes.length > 0;
    const body = isJson ? JSON.parse(bytes.toString()) : bytes.toString();
    return { status: response.status, headers: response.headers, bytes, body };
  }
  const post = (path: string, body?: unknown) =>
    call(path, {
      method: 'POST',
      ...(body ? { body: JSON.stringify(body), headers: { 'content-type': 'application/json' } } : {}),
    });
  const upload = (name: string, bytes: Uint8Array) =>
    call(`/v1/frames?name=${encodeURIComponent(name)}`, { method: 'POST', body: new Uint8Array(bytes) });
  return {
    call,
    post,
    upload,
    frame: async (name: string, bytes: Uint8Array = fitsFile()) => (await upload(name, bytes)).body.items[0],
    probe: async (id: string, parameters = {}) =>
      (await post('/v1/jobs', { recipe: 'probe', inputs: [{ id, tag: 'ANY' }], parameters })).body,
    ended: async (type: 'jobs' | 'reductions', id: string) => (await call(`/v1/${type}/${id}?wait=100`)).body,
  };
}

/** One server for a test file. */
export function useServer(options: Partial<ServerOptions> = {}) {
  const data = scratchFolder();
  let server: Server;
  let env: Record<string, string>;
  beforeAll(async () => {
    env = await testDeployment();
    if (!isShared) await copyEmptyCatalog(data);
    server = await startServer({ data, env, port: 0, workers: 2, recipeModules: [RECIPE_MODULE], ...options });
  });
  afterAll(() => server.close());
  async function storedKeys() {
    const keys: string[] = [];
    for await (const key of server.service.store.keys()) keys.push(key);
    return keys.sort();
  }
  return { ...httpTo(() => server.url), data, server: () => server, env: () => env, storedKeys };
}

export function expectProblem({ status, headers, body }: Answer, expectedStatus: number, detail: RegExp) {
  expect({ status, type: headers.get('content-type')?.split(';')[0], body }).toMatchObject({
    status: expectedStatus,
    type: 'application/problem+json',
    body: {
      type: 'about:blank',
      status: expectedStatus,
      title: expect.any(String),
      detail: expect.stringMatching(detail),
    },
  });
}
