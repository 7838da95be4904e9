import { describe, expect, it } from 'vitest';
import * as numeric from '../../src/numeric/index.js';
import { noisyPixels, seeded } from '../kernels/samples.js';
import { expectClose } from '../support/close.js';
import { hasPython } from '../support/outside.js';
import { numpy } from '../support/python.js';

describe.runIf(hasPython('scipy'))('beside SciPy', () => {
  const z = Array.from({ length: 161 }, (_, i) => (i - 80) / 10);

  it('integrates a Gaussian', () => {
    expectClose(z.map(numeric.normalCdf), numpy('from scipy.special import ndtr\nresult = ndtr(z)', { z }), 1e-7);
  });

  it('smooths, skipping NaN', () => {
    const values = noisyPixels(80, seeded(1)).fill(NaN, 10, 13);
    const expected = numpy(
      `from scipy.ndimage import gaussian_filter1d
smooth = lambda x: gaussian_filter1d(x, 2.5, mode='constant')
result = smooth(np.nan_to_num(values)) / smooth(1.0 * np.isfinite(values))`,
      { values },
    );
    expectClose(numeric.gaussianSmooth(values, 2.5), expected, 1e-10);
  });

  it('interpolates', () => {
    const [x, y] = [
      [-5, -1, 0, 2.5, 7],
      [3, -2, 8, 1, 4],
    ];
    const actual = [...z.map((at) => numeric.interpolate(x, y, at)), ...z.map((at) => numeric.sampleAt(y, at))];
    expectClose(actual, numpy('result = [np.interp(z, x, y), np.interp(z, np.arange(5), y)]', { x, y, z }), 1e-13);
  });
});

it('gives a pixel its share of a Gaussian', () => {
  expect(numeric.pixelGaussian(0, 0.5)).toBeCloseTo(0.682689492, 6);
  expect(Math.exp(-0.5 * (numeric.FWHM_PER_SIGMA / 2) ** 2)).toBeCloseTo(0.5, 14);
});

it('leaves values alone when smoothing by zero', () => {
  expect([...numeric.gaussianSmooth([1, 5, 2], 0)]).toEqual([1, 5, 2]);
});

it('returns a sample that is hit exactly, though its neighbour is NaN', () => {
  expect(numeric.sampleAt([1, 2, NaN, 4], 1)).toBe(2);
  expect(numeric.interpolate([0, 1, 2, 3], [1, 2, NaN, 4], 1)).toBe(2);
});

it('bridges gaps', () => {
  expect([...numeric.bridgeGaps([NaN, 1, NaN, Infinity, 4, NaN])]).toEqual([1, 1, 2, 3, 4, 4]);
  expect([...numeric.bridgeGaps([NaN, NaN])]).toEqual([0, 0]);
});

it('finds the vertex of a parabola', () => {
  const parabola = (x: number) => 5 - 2 * (x - 0.3) ** 2;
  expect(numeric.parabolaVertex(parabola(-1), parabola(0), parabola(1))).toBeCloseTo(0.3, 14);
});
