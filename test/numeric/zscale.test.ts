import { expect, it } from 'vitest';
import { zscale } from '../../src/numeric/zscale.js';
import { hasPython } from '../support/outside.js';
import { numpy } from '../support/python.js';

it.runIf(hasPython('astropy'))("gives astropy's limits", () => {
  const [count, size] = [6, 5003];
  const made = numpy(`
from astropy.visualization import ZScaleInterval
r = np.random.default_rng(1)
n = ${size}
noise = r.normal(100, 5, n)
images = [noise, noise + 1e4 * (r.random(n) < 0.1), r.lognormal(0, 2, n), r.standard_cauchy(n), r.poisson(3, n), r.random(n)]
result = [[*ZScaleInterval().get_limits(image.astype(float)), *image] for image in images]`);
  for (let k = 0; k < count; k++) {
    const [low, high, ...pixels] = made.slice(k * (size + 2), (k + 1) * (size + 2));
    expect(zscale(pixels)).toEqual([expect.closeTo(low, 8), expect.closeTo(high, 8)]);
  }
});

it('ignores what is not finite, and copes with few or equal pixels', () => {
  expect(zscale([NaN, Infinity])).toEqual([0, 1]);
  expect(zscale([3, NaN, 1])).toEqual([1, 3]);
  expect(zscale(new Float32Array(5000).fill(7))).toEqual([7, 7]);
});
