import { expect, it } from 'vitest';
import * as kernels from '../../src/kernels/index.js';

const noise = (length: number, seed: number): Float32Array =>
  Float32Array.from({ length }, (_, i) => (i % 97 === 5 ? NaN : 10 * Math.sin(seed * i * i)));

const firstDifference = (a: Float32Array, b: Float32Array): number => a.findIndex((x, i) => !Object.is(x, b[i]));

it.each<[string, (a: Float32Array, b: Float32Array) => void, (a: number, b: number) => number]>([
  ['addScaled', (a, b) => kernels.addScaled(a, b, -0.3), (a, b) => a - 0.3 * b],
  ['addShotNoise', (a, b) => kernels.addShotNoise(a, b, 1.7, 9), (a, b) => 9 * (a + (b > 0 ? b / 1.7 : 0))],
  [
    'applyPolynomial',
    (a) => kernels.applyPolynomial(a, { coefficients: [3, -2, 0.5], centre: 1, scale: 4 }),
    (a) => (0.5 * ((a - 1) / 4) - 2) * ((a - 1) / 4) + 3,
  ],
  ['takeRoots', kernels.takeRoots, Math.sqrt],
  ['takeSquares', kernels.takeSquares, (a) => a * a],
])('%s gives the bits of a plain loop', (_, kernel, twin) => {
  const [values, others] = [noise(9001, 1), noise(9002, 2).subarray(1)];
  const expected = values.map((value, i) => twin(value, others[i]));
  kernel(values, others);
  expect(firstDifference(values, expected)).toBe(-1);
});

it('finds the extremes of blocks as a plain loop does', () => {
  const [width, height] = [1003, 40];
  const data = noise(width * height, 5);
  const blocks = Array.from({ length: 84 * height }, (_, k) => {
    const row = data.subarray(Math.floor(k / 84) * width).subarray(0, width);
    return row.subarray(12 * (k % 84), 12 * (k % 84) + 12).filter((value) => !Number.isNaN(value));
  });
  const { lows, highs } = kernels.blockExtremes({ width, height, data }, 3);
  expect(lows).toEqual(Float32Array.from(blocks, (block) => Math.min(...block)));
  expect(highs).toEqual(Float32Array.from(blocks, (block) => Math.max(...block)));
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

it.each([
  { first: 7, length: 2101, along: 1, apart: 2200 },
  { first: 3, length: 2101, along: 61, apart: 2 },
])('cuts through a band as a plain loop does, in steps of $along', (band) => {
  const data = noise(130_000, 5);
  const middle = (pick: (k: number) => number) => {
    const three = [0, 1, 2].map(pick);
    return three.some(Number.isNaN) ? NaN : three.sort((a, b) => a - b)[1];
  };
  const expected = Float32Array.from({ length: band.length }, (_, i) => {
    const line = (k: number) => data[band.first + i * band.along + k * band.apart];
    const medians = [0, 1, 2].map((a) => middle((b) => middle((c) => line(a + 3 * b + 9 * c))));
    return medians.reduce((total, median) => Math.fround(total + median / 3), 0);
  });
  expect(firstDifference(kernels.cutThroughBand(data, band), expected)).toBe(-1);
});

it.each([true, false])('weighs a factor as a plain loop does; with an earlier estimate: %s', (again) => {
  const [data, floor, shot, s, other, own, value, weight] = [1, 2, 3, 4, 5, 6, 7, 8].map((seed) => noise(9001, seed));
  for (const values of [floor, shot, own]) values.set(values.map(Math.abs));
  const mask = Uint16Array.from(data, (_, i) => (i % 7 === 0 ? 0x8000 : 0));
  kernels.weighFactor(
    { data, floor, shot, mask, s },
    { other, own: again ? own : undefined, reach: 9 },
    { value, weight },
  );
  const expected = data.map((light, i) => {
    const model = again ? own[i] * other[i] : other[i];
    const variance = floor[i] + shot[i] * model + 1e-4 * model ** 2;
    const agrees = !again || (light - model) ** 2 < 25 * variance + 0.01 * model ** 2;
    return mask[i] === 0 && other[i] > 0 && Math.abs(s[i]) <= 9 && agrees ? other[i] ** 2 / variance : 0;
  });
  expect(
    firstDifference(
      value,
      data.map((light, i) => light / other[i]),
    ),
  ).toBe(-1);
  expect(weight.findIndex((x, i) => !(Math.abs(x - expected[i]) <= 1e-6 * x))).toBe(-1);
});
