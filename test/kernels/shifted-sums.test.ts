import { expect, test } from 'vitest';
import { sumShifted } from '../../src/kernels/index.js';
import { createRandom } from '../../src/numeric/index.js';

test.each([1, 63, 64, 65, 700])('sums shifted bytes at %i places, and reports the high sums', (count) => {
  const random = createRandom(count);
  const bytes = Uint8Array.from({ length: count + 200 }, () => random.integer(9));
  const offsets = Int32Array.from({ length: 30 }, () => random.integer(201));
  const expected = Array.from({ length: count }, (_, place) => offsets.reduce((sum, by) => sum + bytes[place + by], 0));
  const into = new Uint8Array(count);
  const reported: number[][] = [];
  sumShifted(bytes, offsets, count, {
    into,
    hits: { least: 130, report: (place, sum) => reported.push([place, sum]) },
  });
  expect([...into]).toEqual(expected);
  expect(reported).toEqual([...expected.entries()].filter(([, sum]) => sum >= 130));
});

test('refuses an offset outside the bytes', () => {
  expect(() => sumShifted(new Uint8Array(9), Int32Array.of(5), 5, {})).toThrow(RangeError);
});
