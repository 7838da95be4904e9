import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { runInNewContext } from 'node:vm';
import { Worker } from 'node:worker_threads';
import { buildSync } from 'esbuild';
import { expect, it } from 'vitest';
import * as kernels from '../../src/kernels/index.js';
import { SharedRunner } from '../../src/kernels/shared-runner.js';
import { DONE, FAILED, POSTED, RUNNING } from '../../src/kernels/task-board.js';
import { createThreadPool } from '../../src/kernels/thread-pool.js';
import { entryFile } from '../../src/package-files.js';
import { noisyPixels, seeded, slitSamples, stretchedEdges } from './samples.js';

const random = seeded(3);
const frames = Array.from({ length: 7 }, () => noisyPixels(601 * 403, random, { missing: 0.01 }));
const image = { width: 601, height: 403, data: frames[0], variance: frames[1] };
const { samples, grid } = slitSamples(2000, 150, 3, random);

function digestOfAll(pool?: kernels.ThreadPool) {
  const equations = kernels.accumulateSpline(samples, grid, { pool });
  const results = [
    ...Object.values(equations),
    kernels.evaluateSpline(samples, grid, equations.rhs, undefined, { pool }),
    ...Object.values(kernels.stackFrames(frames, { method: 'ksigma', pool })),
    ...Object.values(kernels.resampleRows(image, stretchedEdges(2001, 403), 2001, { pool })),
    ...[1, 2, 6].map((radius) => kernels.medianFilter(image, radius, radius, { pool })),
  ];
  return results.reduce((hash, values) => hash.update(values), createHash('sha256')).digest('hex');
}
const alone = digestOfAll();

/** A pool whose other threads are played by `meddle`, which sees the state of each place before a task is staged. */
function poolWith(runner: SharedRunner, meddle: (states: Int32Array) => void): kernels.ThreadPool {
  const states = runner.threadData.board.states.subarray(0, -1);
  return {
    threads: 2,
    close() {},
    run: (job) => runner.run({ ...job, stage: (index, slot) => (meddle(states), job.stage(index, slot)) }),
  };
}

it.each([1, 2, 5])('gives the same bytes on %i threads, and after closing', (threads) => {
  const pool = createThreadPool(threads);
  for (let run = 0; run < 4; run++) expect(digestOfAll(pool)).toBe(alone);
  pool.close();
  expect(digestOfAll(pool)).toBe(alone);
});

it('gives the same bytes when another thread does the work', async () => {
  const runner = new SharedRunner(2);
  const worker = new Worker(entryFile('kernel-thread'), { workerData: runner.threadData });
  let doneElsewhere = 0;
  const pool = poolWith(runner, (states) => {
    states.forEach((state, place) => {
      if (state !== POSTED && state !== RUNNING) return;
      const deadline = Date.now() + 20_000;
      while (Atomics.load(states, place) < DONE && Date.now() < deadline) Atomics.wait(states, place, states[place], 1);
      expect(states[place]).toBe(DONE);
      doneElsewhere++;
    });
  });
  try {
    expect(digestOfAll(pool)).toBe(alone);
  } finally {
    await worker.terminate();
  }
  expect(doneElsewhere).toBeGreaterThan(10);
});

it.each([
  ['never start', POSTED],
  ['die in the middle of a task', RUNNING],
  ['fail', FAILED],
])('does the work of threads that %s', (_, fate) => {
  const pool = poolWith(new SharedRunner(2), (states) =>
    states.forEach((_, place) => Atomics.compareExchange(states, place, POSTED, fate)),
  );
  expect(digestOfAll(pool)).toBe(alone);
});

it('takes no more memory for larger frames, or more of them', () => {
  const before = kernels.arenaBytes();
  const large = new Float32Array(3000 * 2000);
  kernels.stackFrames([large, large, large], { method: 'median' });
  kernels.stackFrames(Array(300).fill(large.subarray(0, 20_000)), { method: 'median' });
  kernels.medianFilter({ width: 3000, height: 2000, data: large }, 1, 1);
  expect(before).toBeGreaterThan(0);
  expect(kernels.arenaBytes()).toBe(before);
});

it('starts threads only for enough work, and lets the process end without closing', () => {
  const script = `
    import { medianFilter } from './src/kernels/index.ts';
    import { createThreadPool } from './src/kernels/thread-pool.ts';
    let started = 0;
    process.on('worker', () => started++);
    const pool = createThreadPool(3);
    for (const side of [100, 2000]) {
      medianFilter({ width: side, height: side, data: new Float32Array(side * side) }, 2, 2, { pool });
      await new Promise(setImmediate);
      console.log(started);
    }`;
  const args = ['--import=tsx', '--input-type=module', '-e', script];
  expect(execFileSync(process.execPath, args, { encoding: 'utf8', timeout: 60_000 })).toBe('0\n2\n');
});

it('runs without Node.js modules, SharedArrayBuffer or Atomics, as in a browser', () => {
  const [bundle] = buildSync({
    entryPoints: ['src/kernels/index.ts'],
    bundle: true,
    globalName: 'kernels',
    write: false,
  }).outputFiles;
  const script = `${bundle.text}; kernels.decodePixels(Uint8Array.of(1, 2), 16)[0]`;
  expect(runInNewContext(script, { atob, SharedArrayBuffer: undefined, Atomics: undefined })).toBe(258);
});
