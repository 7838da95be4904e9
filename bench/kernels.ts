import { availableParallelism } from 'node:os';
import * as kernels from '../src/kernels/index.js';
import { createThreadPool } from '../src/kernels/thread-pool.js';
import { noisyPixels, seeded, slitSamples, stretchedEdges } from '../test/kernels/samples.js';
import * as twins from '../test/kernels/twins.js';
import { bestTime } from './measure.js';
import { figure, type Row } from './table.js';

const SIDE = 2048;
const SLIT_ROWS = 128;

/** The work, as a call of either the kernels or their twins. */
type Case = [work: string, call: (code: typeof kernels, options: kernels.PoolOption) => unknown];

function* cases(): Generator<Case> {
  const random = seeded(1);
  const frames = Array.from({ length: 11 }, () => noisyPixels(SIDE * SIDE, random));
  const image = { width: SIDE, height: SIDE, data: frames[0], variance: frames[1] };
  const bytes = new Uint8Array(image.data.byteLength);
  const shorts = bytes.subarray(0, bytes.length / 2);
  yield ['encode float32', (code, options) => code.encodeFloat32(image.data, bytes, options)];
  yield ['decode float32', (code, options) => code.decodePixels(bytes, -32, options)];
  yield ['decode uint16', (code, options) => code.decodePixels(shorts, 16, { zero: 32768, ...options })];
  yield ['checksum', (code, options) => code.checksumWords(bytes, options)];
  for (const method of ['median', 'ksigma'] as const) {
    for (const depth of [5, 11]) {
      yield [
        `${method} stack of ${depth}`,
        (code, options) => code.stackFrames(frames.slice(0, depth), { method, ...options }),
      ];
    }
  }
  for (const [width, height] of [
    [3, 3],
    [5, 5],
    [21, 1],
    [61, 1],
    [1, 41],
  ]) {
    yield [
      `median filter ${width} x ${height}`,
      (code, options) => code.medianFilter(image, width >> 1, height >> 1, options),
    ];
  }
  const corner = { width: 512, height: 512, data: frames[0].subarray(0, 512 * 512) };
  yield ['median filter 21 x 21, 512 x 512 pixels', (code, options) => code.medianFilter(corner, 10, 10, options)];
  const edges = stretchedEdges(SIDE, SIDE);
  yield ['resample with variance', (code, options) => code.resampleRows(image, edges, SIDE, options)];
  for (const terms of [1, 3] as const) {
    const { samples, grid } = slitSamples(2 * SIDE, SLIT_ROWS, terms, random);
    const coefficients = kernels.accumulateSpline(samples, grid).rhs;
    const name = `spline, degree ${terms - 1} in s`;
    yield [`accumulate ${name}`, (code, options) => code.accumulateSpline(samples, grid, options)];
    yield [`evaluate ${name}`, (code, options) => code.evaluateSpline(samples, grid, coefficients, undefined, options)];
  }
}

/** Each kernel on one thread beside its twin, and on all cores. */
export function kernelRows(): Row[] {
  const pool = createThreadPool(availableParallelism());
  const rows: Row[] = [];
  for (const [work, call] of cases()) {
    const value = bestTime(() => call(kernels, {}));
    const threaded = bestTime(() => call(kernels, { pool }));
    const peerValue = bestTime(() => call(twins as unknown as typeof kernels, {}));
    const note = `${figure(threaded)} ms on ${pool.threads} threads`;
    rows.push({ work, value, unit: 'ms', peer: 'plain TypeScript', peerValue, note });
  }
  pool.close();
  return rows;
}
