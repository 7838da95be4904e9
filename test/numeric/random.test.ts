import { describe, expect, it } from 'vitest';
import { createRandom } from '../../src/numeric/random.js';
import { mean, standardDeviation } from '../../src/numeric/statistics.js';

const DRAWS = 200_000;
const draw = (next: () => number, length = DRAWS) => Array.from({ length }, () => next());

describe('createRandom', () => {
  it('repeats for one seed and stream, and for no other', () => {
    const first = draw(createRandom(1, 'a').uniform, 5);
    expect(draw(createRandom(1, 'a').uniform, 5)).toEqual(first);
    expect(draw(createRandom(2, 'a').uniform, 5)).not.toEqual(first);
    expect(draw(createRandom(1, 'b').uniform, 5)).not.toEqual(first);
  });

  it('draws normal values with the right width and tails', () => {
    const values = draw(createRandom(1).normal);
    expect(mean(values)).toBeCloseTo(0, 2);
    expect(standardDeviation(values)).toBeCloseTo(1, 2);
    expect(values.filter((value) => Math.abs(value) > 3).length / DRAWS).toBeCloseTo(0.0027, 3);
  });

  it.each([0.3, 4, 10, 37.5, 600])('draws the Poisson distribution of mean %d', (level) => {
    const random = createRandom(3);
    const seen = new Uint32Array(1000);
    for (let i = 0; i < DRAWS; i++) seen[random.poisson(level)]++;
    const terms: number[] = [];
    let expected = DRAWS * Math.exp(-level);
    for (let count = 0; count < seen.length; expected *= level / ++count) {
      if (expected > 20) terms.push((seen[count] - expected) ** 2 / expected);
    }
    expect(mean(terms)).toBeLessThan(1 + 4 * Math.sqrt(2 / terms.length));
  });

  it('refuses a Poisson mean that is not finite', () => {
    expect(() => createRandom(1).poisson(NaN)).toThrow(/finite/);
  });
});
