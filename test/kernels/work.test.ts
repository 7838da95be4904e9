import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { afterAll, expect, it } from 'vitest';
import { beginWork, defineWork, shareWork } from '../../src/kernels/index.js';
import { sharedCopy } from '../../src/kernels/shared-copy.js';
import { createThreadPool } from '../../src/kernels/thread-pool.js';
import { HASH_FILE } from '../../src/runner/hashed-input.js';

const pool = createThreadPool(2);
afterAll(() => pool.close());

/** The name of work that the threads know, with a body that shows if this thread did it. */
const ELSEWHERE = defineWork(HASH_FILE.name, (): string => 'done here') as typeof HASH_FILE;

/** The result of work that the other thread has taken. */
async function fromThread(path: string): Promise<string> {
  for (;;) {
    const pending = beginWork(ELSEWHERE, path, pool);
    await new Promise((resolve) => setTimeout(resolve, 50));
    if (pending.result() !== 'done here') return pending.result();
  }
}

it('brings back the result, or the error, of another thread', async () => {
  expect(await fromThread('LICENSE')).toBe(createHash('sha256').update(readFileSync('LICENSE')).digest('hex'));
  await expect(fromThread('no-such-file')).rejects.toThrow(/no-such-file/);
}, 60_000);

it('does by itself, and in order, the work that no thread takes', () => {
  const items = Array.from({ length: 40 }, (_, k) => k);
  const double = defineWork('unknown-to-threads', (value: number) => 2 * value);
  expect([...shareWork(double, items, (item) => item + 1, pool)]).toEqual(items.map((item) => 2 * item + 2));
});

it('moves large arrays to shared memory, and keeps one array one', () => {
  const large = new Float32Array(20_000).fill(3).subarray(1);
  const copy = sharedCopy({ large, again: [large], text: 'a' });
  expect(copy.large.buffer).toBeInstanceOf(SharedArrayBuffer);
  expect(copy.again[0]).toBe(copy.large);
  expect([copy.large.length, copy.large[0], copy.text]).toEqual([19_999, 3, 'a']);
});

it('detaches no buffer, which would slow every loop over a typed array', () => {
  const script = `
    import { medianFilter } from './src/kernels/index.ts';
    console.log('start');
    const { grow } = WebAssembly.Memory.prototype;
    WebAssembly.Memory.prototype.grow = function (pages) { console.log('grown'); return grow.call(this, pages); };
    medianFilter({ width: 1000, height: 1000, data: new Float32Array(1e6) }, 2, 2);`;
  const args = ['--import=tsx', '--input-type=module', '-e', script];
  expect(execFileSync(process.execPath, args, { encoding: 'utf8', timeout: 60_000 })).toBe('start\n');
}, 60_000);
