import { describe, expect, it } from 'vitest';
import { bandedInverse, factorBanded, solveBanded } from '../../src/numeric/index.js';
import { seeded } from '../kernels/samples.js';
import { expectClose } from '../support/close.js';
import { hasPython } from '../support/outside.js';
import { numpy } from '../support/python.js';

it('inverts the second-difference matrix, whose inverse is known', () => {
  const size = 50;
  const band = new Float64Array(2 * size).map((_, i) => (i % 2 ? -1 : 2));
  const expected = band.map((_, at) => (((at >> 1) + 1) * (size - (at >> 1) - (at % 2))) / (size + 1));
  expectClose(bandedInverse(factorBanded(band, size, 2)), expected, 1e-11);
});

describe.runIf(hasPython('numpy'))('beside NumPy', () => {
  it.each([
    [40, 12],
    [3, 8],
    [5, 1],
  ])('solves and inverts %i equations of width %i', (size, width) => {
    const random = seeded(size);
    const band = new Float64Array(size * width).map((_, i) => (i % width ? random() - 0.5 : width / 2 + random()));
    const rhs = new Float64Array(size).map(random);
    const expected = numpy(
      `n, w = ${size}, ${width}
upper = np.array([[band[i * w + j - i] if 0 <= j - i < w else 0 for j in range(n)] for i in range(n)])
inverse = np.linalg.inv(upper + np.triu(upper, 1).T)
result = [*(inverse @ rhs), *(inverse[i, i + k] if i + k < n else 0 for i in range(n) for k in range(w))]`,
      { band, rhs },
    );
    const factor = factorBanded(band, size, width);
    expectClose([...solveBanded(factor, rhs), ...bandedInverse(factor)], expected, 1e-13);
  });
});

it('sets to zero a coefficient without data, or one that repeats another', () => {
  const empty = factorBanded(Float64Array.of(2, 0, 0, 0, 4, 0), 3, 2);
  expectClose(solveBanded(empty, [2, 0, 2]), [1, 0, 0.5], 0);
  expectClose(bandedInverse(empty), [0.5, 0, 0, 0, 0.25, 0], 0);
  // One point with basis values 0.1 and 0.3: the second pivot is rounding error alone.
  const repeated = factorBanded(Float64Array.of(0.1 * 0.1, 0.1 * 0.3, 0.3 * 0.3 + 1e-16, 0), 2, 2);
  expectClose(solveBanded(repeated, [0.1, 0.3]), [10, 0], 1e-12);
});

it('leaves its inputs alone, and refuses ones of the wrong size', () => {
  const [band, rhs] = [Float64Array.of(4, 1, 3, 0), Float64Array.of(1, 2)];
  solveBanded(factorBanded(band, 2, 2), rhs);
  expect([...band, ...rhs]).toEqual([4, 1, 3, 0, 1, 2]);
  expect(() => factorBanded(band, 3, 2)).toThrow(RangeError);
  expect(() => solveBanded(factorBanded(band, 2, 2), [1])).toThrow(RangeError);
});
