import { expect, it } from 'vitest';
import * as kernels from '../../src/kernels/index.js';

const noise = (length: number, seed: number): Float32Array =>
  Float32Array.from({ length }, (_, i) => (i % 97 === 5 ? NaN : 10 * Math.sin(seed * i * i)));

const firstDifference = (a: Float32Array, b: Float32Array): number => a.findIndex((x, i) => !Object.is(x, b[i]));

it.each<[string, (a: Float32Array, b: Float32Array) => void, (a: number, b: number) => number]>([
  ['addScaled', (a, b) => kernels.addScaled(a, b, -0.3), (a, b) => a - 0.3 * b],
  ['addShotNoise', (a, b) => kernels.addShotNoise(a, b, 1.7, 9), (a, b) => 9 * (a + (b > 0 ? b / 1.7 : 0))],
  ['takeRoots', kernels.takeRoots, Math.sqrt],
  ['takeSquares', kernels.takeSquares, (a) => a * a],
])('%s gives the bits of a plain loop', (_, kernel, twin) => {
  const [values, others] = [noise(9001, 1), noise(9002, 2).subarray(1)];
  const expected = values.map((value, i) => twin(value, others[i]));
  kernel(values, others);
  expect(firstDifference(values, expected)).toBe(-1);
});

it('sums and shrinks the departures from a pattern as a plain loop does', () => {
  const part = { width: 80, x0: 3, x1: 73, y0: 2, y1: 21 };
  const image = { data: noise(80 * 22, 3), variance: noise(80 * 22, 4).map(Math.abs) };
  const pixels = Array.from({ length: 70 * 19 }, (_, k) => {
    const [x, y] = [k % 70, Math.floor(k / 70)];
    return { x, run: 3 * y + (x >> 5), i: (2 + y) * 80 + 3 + x };
  });
  const [ofColumn, ofRun] = [new Float64Array(70), new Float64Array(3 * 19)];
  for (const { x, run, i } of pixels) {
    const limited = Math.max(-4, Math.min(4, image.data[i] - 0.7)) || 0;
    ofColumn[x] += limited;
    ofRun[run] += limited;
  }
  const sums = kernels.sumDepartures(image.data, part, 0.7, 4);
  expect(sums.ofColumn).toEqual(ofColumn);
  ofRun.forEach((total, run) => expect(sums.ofRun[run]).toBeCloseTo(total, 10));

  const expected = structuredClone(image);
  for (const { x, run, i } of pixels) {
    const rest = image.data[i] - ofColumn[x] - ofRun[run];
    if (!(rest * rest < 50 * image.variance[i])) continue;
    expected.data[i] -= 0.75 * rest;
    expected.variance[i] *= 0.3;
  }
  kernels.shrinkDepartures(image, part, { ofColumn, ofRun, tiles: 3 }, { kept: 0.25, varianceShare: 0.3, outlier: 50 });
  expect(firstDifference(image.data, expected.data)).toBe(-1);
  expect(firstDifference(image.variance, expected.variance)).toBe(-1);
});
