import { expect } from 'vitest';

/** Each value is within `tolerance` of the expected one, or is the same NaN or infinity. */
export function expectClose(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance: number) {
  expect(actual.length).toBe(expected.length);
  for (let i = 0; i < expected.length; i++) {
    if (Object.is(actual[i], expected[i]) || Math.abs(actual[i] - expected[i]) <= tolerance) continue;
    expect.fail(`Value ${i} is ${actual[i]}, not ${expected[i]} within ${tolerance}.`);
  }
}
