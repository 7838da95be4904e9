import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readVectorFits, readVectorText, writeVectorFits, writeVectorText } from '../../src/formats/index.js';
import { createRandom, type Random, vector } from '../../src/numeric/index.js';
import { hasProgram, PYTHON, scratchFolder } from '../support/outside.js';

type Call = [name: string, ...args: unknown[]];
/** The values, or the kind of error. */
type Result = number[] | string;
type Case = [theirs: Call, ours: () => number | ArrayLike<number>];

function libcpl(calls: Call[]): Result[] {
  const script = join(import.meta.dirname, '../support/libcpl.py');
  return JSON.parse(
    execFileSync(PYTHON, [script], { input: JSON.stringify(calls), encoding: 'utf8', maxBuffer: 1 << 28 }),
  );
}

function resultOf(ours: Case[1]): Result {
  try {
    const result = ours();
    return typeof result === 'number' ? [result] : Array.from(result);
  } catch (error) {
    if (error instanceof vector.VectorError) return error.code;
    throw error;
  }
}

/** Both give the same error, or the same values: within `tolerance` of them, or of 1 if they are smaller. */
function expectAgreement(cases: Case[], tolerance: number): void {
  const results = libcpl(cases.map(([call]) => call));
  const differences = cases.flatMap(([call, run], k) => {
    const [ours, theirs] = [resultOf(run), results[k]];
    // A documented difference: libcpl lets a negative value through to a negative fractional power.
    if (call[0] === 'power' && theirs === 'NaN' && ours === 'illegal-input') return [];
    if (typeof ours === 'string' || typeof theirs === 'string') return ours === theirs ? [] : [{ call, ours, theirs }];
    const isClose = (value: number, i: number) => Math.abs(ours[i] - value) <= tolerance * Math.max(1, Math.abs(value));
    return ours.length === theirs.length && theirs.every(isClose) ? [] : [{ call, ours, theirs }];
  });
  expect(differences.slice(0, 4).map((each) => JSON.stringify(each))).toEqual([]);
}

const SIZES = [1, 2, 3, 4, 5, 8, 9, 32, 101];
const draw = (length: number, next: () => number): number[] => Array.from({ length }, next);

/** Of each size: signed, positive, with ties and zeros, and constant. */
const samples = (random: Random): number[][] =>
  SIZES.flatMap((length) =>
    [() => random.normal(0, 3), () => random.uniform(0.1, 9), () => random.integer(5) - 2, () => 2].map((next) =>
      draw(length, next),
    ),
  );

const hasLibcpl = hasProgram(PYTHON, '-c', 'import ctypes; ctypes.CDLL("libcplcore.so")');

describe.skipIf(!hasLibcpl)('vectors beside libcpl', () => {
  it('agrees in arithmetic and in its errors', () => {
    const random = createRandom(1);
    const cases: Case[] = [];
    for (const v of samples(random)) {
      const others = [draw(v.length, () => random.normal()), draw(v.length, () => random.integer(4)), [...v, 1]];
      for (const name of ['add', 'subtract', 'multiply', 'divide'] as const) {
        for (const w of others) cases.push([[name, v, w], () => vector[name](v, w)]);
        for (const s of [0, random.normal()]) cases.push([[`${name}_scalar`, v, s], () => vector[name](v, s)]);
      }
      for (const w of others) cases.push([['product', v, w], () => vector.dot(v, w)]);
      for (const name of ['power', 'exponential', 'logarithm'] as const) {
        for (const s of [-2, -0.5, 0, 0.5, 1, 3, 10]) cases.push([[name, v, s], () => vector[name](v, s)]);
      }
      cases.push([['sqrt', v], () => vector.sqrt(v)]);
    }
    expectAgreement(cases, 1e-13);
  });

  it('agrees in statistics, order, elements and filters', () => {
    const random = createRandom(2);
    const cases: Case[] = [-1, 0, 3].map((length) => [['new', length], () => vector.create(length)]);
    for (const v of samples(random)) {
      const n = v.length;
      for (const name of ['min', 'max', 'mean', 'median', 'stdev'] as const)
        cases.push([[`get_${name}`, v], () => vector[name](v)]);
      cases.push(
        [['get_median_const', v], () => vector.median(v)],
        [['sort', v, 1], () => vector.sort(v)],
        [['sort', v, -1], () => vector.sort(v, 'descending')],
        [['duplicate', v], () => vector.copy(v)],
        [['copy', v.map(() => 0), v], () => vector.copy(v, vector.create(n))],
        [['fill', v, 7], () => vector.create(n, 7)],
        [['set_size', v, n >> 1], () => vector.resize(v, n >> 1)],
      );
      for (const i of [-1, 0, n - 1, n]) {
        const changed = () => {
          const copy = vector.copy(v);
          vector.set(copy, i, 5);
          return copy;
        };
        cases.push([['get', v, i], () => vector.get(v, i)], [['set', v, i, 5], changed]);
      }
      for (const [first, last] of [
        [0, n - 1],
        [random.integer(n), random.integer(n)],
      ]) {
        cases.push([['extract', v, first, last, 1], () => vector.extract(v, first, last)]);
      }
      // Which of several equal elements is found is left open, so these are distinct. Halves fall between two.
      const rising = [...new Set(vector.sort(v))];
      for (const key of [-99, -1.5, -0.5, 0, 0.5, 99, random.normal(), v[0]])
        cases.push([['find', rising, key], () => vector.find(rising, key)]);
      for (const half of [-1, 0, 1, 2, 3, 4, 5, n >> 1, (n >> 1) + 1]) {
        cases.push(
          [['filter_median_create', v, half], () => vector.medianFilter(v, half)],
          [['filter_lowpass_create', v, 0, half], () => vector.lowPass(v, 'linear', half)],
          [['filter_lowpass_create', v, 1, half], () => vector.lowPass(v, 'gaussian', half)],
        );
      }
    }
    expectAgreement(cases, 1e-13);
  });

  it('agrees in cross-correlation, past the ends too', () => {
    const random = createRandom(3);
    const cases: Case[] = [];
    const add = (a: number[], b: number[], reach: number) => {
      const ours = () => {
        const { index, values } = vector.correlate(a, b, reach);
        return [index, ...values];
      };
      cases.push([['correlate', a, b, reach], ours]);
    };
    for (const length of [1, 3, 4, 5, 8, 33, 100]) {
      for (const spare of [-1, 0, 1, 2, 5, 6].filter((each) => length + each > 0)) {
        const [a, b] = [length + spare, length].map((n) => draw(n, () => random.normal(1, 2)));
        for (const reach of [0, 1, 2, 3, 7, length + 4]) add(a, b, reach);
      }
    }
    add([0, 0, 1, 0, 1, 0, 1, 0], [1, 0, 1, 0].reverse(), 2);
    add([2, 2, 2, 2, 2, 2], [1, 5, 2, 3], 1);
    expectAgreement(cases, 1e-9);
  });

  it('agrees in kernel profiles', () => {
    const profiles = (kernels: [vector.KernelName, number][], grids: number[][]) =>
      kernels.flatMap(([name, code]) =>
        grids.map(([length, radius]): Case => [
          ['fill_kernel_profile', draw(length, () => 0), code, radius],
          () => vector.kernelProfile(length, radius, name),
        ]),
      );
    const exact = (['sinc', 'sinc2', 'lanczos', 'hamming', 'hann', 'nearest'] as const).map(
      (name, k): [vector.KernelName, number] => [name, k + 1],
    );
    expectAgreement(
      profiles(exact, [
        [1, 2],
        [2, 0.3],
        [9, 2],
        [50, 3.7],
        [2001, 2],
        [5, 0],
        [5, -1],
      ]),
      1e-13,
    );
    // libcpl transforms this one numerically, which needs a fine grid.
    expectAgreement(
      profiles(
        [['tanh', 0]],
        [
          [2001, 2],
          [33, 2],
          [5, 0],
        ],
      ),
      1e-6,
    );
  });

  it('finds the same Gaussian and covariance, whichever parameters are fixed', () => {
    const random = createRandom(4);
    const names = ['centre', 'sigma', 'area', 'offset'] as const;
    const problems = Array.from({ length: 60 }, (_, k) => {
      const truth = {
        centre: random.uniform(25, 35),
        sigma: random.uniform(2, 5),
        area: random.uniform(500, 2000),
        offset: random.uniform(-5, 20),
      };
      const x = draw(61, () => random.uniform(-0.3, 0.3)).map((jitter, i) => i + jitter);
      const errors = x.map(() => random.uniform(0.5, 1.5));
      const y = x.map((at, i) => random.normal(vector.gaussianAt(truth, at), errors[i]));
      const fixed = Object.fromEntries(
        names.filter((_, bit) => (k % 15) & (1 << bit)).map((name) => [name, truth[name]]),
      );
      return { x, y, errors: k < 45 ? errors : undefined, fixed };
    });
    const results = libcpl(problems.map(({ x, y, errors, fixed }) => ['fit_gaussian', x, y, errors, fixed]));
    problems.forEach(({ x, y, errors, fixed }, k) => {
      const [ours, theirs] = [vector.fitGaussian(x, y, { errors, fixed }), results[k] as number[]];
      names.forEach((name, j) => expect(ours[name], `${name} of ${k}`).toBeCloseTo(theirs[j], 3));
      expect(ours.meanSquaredError).toBeCloseTo(theirs[4], 5);
      if (!errors) return;
      expect(ours.reducedChiSquare).toBeCloseTo(theirs[5], 5);
      expect(ours.covariance).toHaveLength(16);
      theirs.slice(6).forEach((entry, j, all) => {
        const scale = Math.sqrt(all[5 * (j >> 2)] * all[5 * (j % 4)]);
        expect(Math.abs(ours.covariance![j] - entry), `entry ${j} of ${k}`).toBeLessThanOrEqual(1e-4 * scale);
      });
    });
  });

  it('reads what libcpl writes, and writes what it reads', () => {
    const random = createRandom(5);
    const folder = scratchFolder();
    const [theirText, theirFits, ourText, ourFits] = ['a.txt', 'a.fits', 'b.txt', 'b.fits'].map((name) =>
      join(folder, name),
    );
    const [reals, counts] = [draw(40, () => random.normal(0, 1e3)), draw(40, () => random.integer(256))];
    const parts = ([-64, -32, 32, 16, 8] as const).map((bitpix) => ({
      bitpix,
      values: bitpix > 0 ? counts : bitpix === -32 ? reals.map(Math.fround) : reals,
    }));
    writeFileSync(ourText, writeVectorText(reals));
    let file: Uint8Array | undefined;
    for (const { bitpix, values } of parts) file = writeVectorFits(values, { bitpix, appendTo: file });
    writeFileSync(ourFits, file!);
    const results = libcpl([
      ['read', ourText],
      ...parts.map((_, k): Call => ['load', ourFits, k]),
      ...parts.map(({ bitpix, values }, k): Call => ['save', values, theirFits, bitpix, k > 0]),
      ['dump', reals, theirText],
      ['save', [1.7], join(folder, 'cut.fits'), 16, false],
    ]);
    expect(results.slice(0, 6)).toEqual([reals, ...parts.map(({ values }) => values)]);
    parts.forEach(({ values }, k) => expect([...readVectorFits(readFileSync(theirFits), k)]).toEqual(values));
    expect([...readVectorText(readFileSync(theirText))]).toEqual(reals.map((value) => Number(value.toPrecision(6))));
    // A documented difference: libcpl cuts the fraction off.
    expect(
      [readFileSync(join(folder, 'cut.fits')), writeVectorFits([1.7], { bitpix: 16 })].map(
        (bytes) => readVectorFits(bytes)[0],
      ),
    ).toEqual([1, 2]);
  });
});
