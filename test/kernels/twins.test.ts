import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as kernels from '../../src/kernels/index.js';
import { expectClose } from '../support/close.js';
import { noisyPixels, seeded, slitSamples, type Random } from './samples.js';
import * as twins from './twins.js';

const between = (min: number, max: number) => fc.integer({ min, max });
const texture = fc.record({
  missing: fc.constantFrom(0, 0.05, 0.6, 1),
  whole: fc.boolean(),
  level: fc.constantFrom(0, 100),
});

function forAll<T>(cases: fc.Arbitrary<T>, numRuns: number, check: (value: T, random: Random) => void) {
  fc.assert(
    fc.property(cases, fc.noShrink(fc.nat()), (value, seed) => check(value, seeded(seed))),
    { seed: 1, numRuns },
  );
}

const randomBytes = (length: number, random: Random) => new Uint8Array(length).map(() => 256 * random());

describe('each kernel agrees with its plain twin', () => {
  it.each([8, 16, 32, 64, -32, -64])('decodePixels, BITPIX %i', (bitpix) => {
    const cases = fc.record({
      pixels: fc.constantFrom(0, 1, 2, 3, 7, 70_001),
      offset: between(0, 7),
      scale: fc.constantFrom(1, 0.37),
      zero: fc.constantFrom(0, 32768, 2 ** 31, -0.1),
      blank: fc.constantFrom(undefined, 0, -1, 255, 2 ** 40),
    });
    forAll(cases, 40, ({ pixels, offset, ...options }, random) => {
      const size = Math.abs(bitpix / 8);
      const bytes = randomBytes(offset + pixels * size, random)
        .subarray(offset)
        .fill(0, 0, size)
        .fill(255, size, 2 * size);
      expectClose(kernels.decodePixels(bytes, bitpix, options), twins.decodePixels(bytes, bitpix, options), 0);
    });
  });

  it('encodeFloat32 and checksumWords', () => {
    forAll(fc.tuple(between(0, 80_000), between(0, 7)), 20, ([length, offset], random) => {
      const values = noisyPixels(length, random);
      const [actual, expected] = [0, 1].map(() => Buffer.alloc(4 * length + offset + 8, 7).subarray(offset));
      kernels.encodeFloat32(values, actual);
      twins.encodeFloat32(values, expected);
      expect(actual.equals(expected)).toBe(true);
      expect(kernels.checksumWords(actual)).toBe(twins.checksumWords(expected));
    });
  });

  it.each(['mean', 'median', 'ksigma', 'minmax'] as const)('stackFrames, %s', (method) => {
    const settings = fc.record({
      kappaLow: fc.constantFrom(0.5, 2, 3),
      kappaHigh: fc.constantFrom(1, 2.7, 5),
      iterations: between(0, 5),
      rejectLow: between(0, 3),
      rejectHigh: between(0, 3),
      noise: fc.constantFrom(undefined, { floor: 9, gain: 1.7 }),
    });
    for (const depth of [...Array.from({ length: 18 }, (_, i) => i + 1), 33, 64, 131]) {
      forAll(
        fc.tuple(between(0, 2500), texture, settings, fc.boolean()),
        12,
        ([pixels, look, rest, scaled], random) => {
          const frames = Array.from({ length: depth }, (_, k) => noisyPixels(pixels + k, random, look).subarray(k));
          const options = { method, ...rest, scales: scaled ? frames.map(() => 0.9 + 0.2 * random()) : undefined };
          const actual = kernels.stackFrames(frames, options);
          const expected = twins.stackFrames(frames, options);
          expectClose(actual.count, expected.count, 0);
          expectClose(actual.data, expected.data, 0);
        },
      );
    }
  });

  const radii = [
    [0, 0],
    [1, 1],
    [2, 2],
    [1, 3],
    [3, 1],
    [10, 0],
    [0, 20],
    [30, 0],
    [10, 10],
    [3, 12],
    [12, 3],
    [200, 0],
    [0, 200],
  ];
  it.each(radii)('medianFilter, radii %i and %i', (radiusX, radiusY) => {
    const shapes = fc.oneof(fc.tuple(between(0, 70), between(0, 70)), fc.constantFrom([1031, 5], [6, 523]));
    forAll(fc.tuple(shapes, texture), 14, ([[width, height], look], random) => {
      const image = { width, height, data: noisyPixels(width * height, random, look) };
      expectClose(kernels.medianFilter(image, radiusX, radiusY), twins.medianFilter(image, radiusX, radiusY), 0);
    });
  });

  it('resampleRows', () => {
    const cases = fc.tuple(
      between(1, 900),
      between(0, 60),
      between(0, 700),
      fc.constantFrom(0.3, 1, -1, 3.7),
      fc.boolean(),
    );
    forAll(cases, 60, ([width, height, outWidth, step, withVariance], random) => {
      const pixels = () => new Float32Array(width * height).map(() => (random() < 0.02 ? NaN : random()));
      const image = { width, height, data: pixels(), variance: withVariance ? pixels() : undefined };
      const edges = new Float32Array((outWidth + 1) * height).map((_, i) => {
        const edge = (step < 0 ? width + 1.5 : -2.5) + step * ((i % (outWidth + 1)) + (i % 3 ? random() : 0));
        return random() < 0.01 ? [NaN, Infinity][i % 2] : edge;
      });
      const actual = kernels.resampleRows(image, edges, outWidth);
      const expected = twins.resampleRows(image, edges, outWidth);
      expectClose(actual.data, expected.data, 2e-6);
      expectClose(actual.variance ?? [], expected.variance ?? [], 2e-6);
    });
  });

  it.each([1, 2, 3] as const)('accumulateSpline and evaluateSpline, %i spatial terms', (terms) => {
    forAll(fc.tuple(between(1, 500), between(0, 200), fc.boolean()), 20, ([columns, rows, shuffled], random) => {
      const { samples, grid } = slitSamples(columns, rows, terms, random);
      samples.u.forEach((_, i) => {
        if (shuffled) samples.u[i] = (1.2 * random() - 0.1) * columns;
        if (random() < 0.01) samples.u[i] = [NaN, Infinity, -Infinity, grid.origin][i % 4];
        if (samples.weight[i] === 0 || random() < 0.01) samples.value[i] = NaN;
      });
      const actual = kernels.accumulateSpline(samples, grid);
      const expected = twins.accumulateSpline(samples, grid);
      expectClose(actual.band, expected.band, 1e-9);
      expectClose(actual.rhs, expected.rhs, 1e-7);
      const coefficients = actual.rhs.map(() => 2 * random() - 1);
      expectClose(
        kernels.evaluateSpline(samples, grid, coefficients),
        twins.evaluateSpline(samples, grid, coefficients),
        1e-6,
      );
    });
  });
});
