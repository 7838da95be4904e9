import { expect, it } from 'vitest';
import * as numeric from '../../src/numeric/index.js';
import { noisyPixels, seeded } from '../kernels/samples.js';
import { expectClose } from '../support/close.js';
import { hasPython } from '../support/outside.js';
import { numpy } from '../support/python.js';

it.runIf(hasPython('scipy'))('gives the statistics that NumPy and SciPy give', () => {
  const values = noisyPixels(200, seeded(1), { missing: 0.1 });
  const tied = noisyPixels(101, seeded(2), { whole: true });
  const fractions = [0, 0.01, 0.25, 0.5, 0.9, 1];
  const expected = numpy(
    `from scipy.stats import median_abs_deviation
result = [*np.nanquantile(values, fractions), *np.quantile(tied, fractions), tied.mean(), tied.std(ddof=1),
    np.sqrt(np.mean(tied ** 2)), tied.argmax(), 1.4826 * median_abs_deviation(values, nan_policy='omit'),
    *(np.nanmedian(values[max(0, i - 4):i + 5]) for i in range(200))]`,
    { values, tied, fractions },
  );
  const actual = [
    ...[values, tied].flatMap((sample) => fractions.map((fraction) => numeric.quantile(sample, fraction))),
    ...[numeric.mean, numeric.standardDeviation, numeric.rms, numeric.argMax].map((statistic) => statistic(tied)),
    numeric.robustSigma(values),
    ...numeric.runningMedian(values, 4),
  ];
  expectClose(actual, expected, 1e-9);
});

it('has no answer without finite values', () => {
  expect([numeric.median([]), numeric.median([NaN]), numeric.clippedMean([NaN])]).toEqual([NaN, NaN, NaN]);
  expect(numeric.argMax([NaN])).toBe(-1);
});

it('takes a clipped mean without the outlier', () => {
  expect(numeric.clippedMean([9, 10, 11, 12, 900, NaN])).toBe(10.5);
  expect(numeric.clippedMean([0.5, 0.5, 0.5, 1.25])).toBe(0.5);
});

it('resolves a fraction of a count when most counts are equal', () => {
  expect(numeric.clippedMean([10, 10, 10, 10, 10, 10, 10, 11, 11, 11, 900])).toBeCloseTo(10.3, 12);
});
