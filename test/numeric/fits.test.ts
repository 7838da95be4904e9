import { expect, it } from 'vitest';
import * as numeric from '../../src/numeric/index.js';
import { seeded } from '../kernels/samples.js';
import { expectClose } from '../support/close.js';
import { hasPython } from '../support/outside.js';
import { numpy } from '../support/python.js';

const { evaluatePolynomial, polynomialOf, samplePolynomial } = numeric;
const random = seeded(1);
const x = Array.from({ length: 60 }, (_, i) => 35 * i);
const cubic = (at: number) => 4000 + 1.5 * at + 1e-4 * at ** 2 - 2e-8 * at ** 3;
const noisy = x.map((at) => cubic(at) + 0.2 * (random() + random() + random() - 1.5));
const valuesOf = (polynomial: numeric.Polynomial) => x.map((at) => evaluatePolynomial(polynomial, at));

it.runIf(hasPython('numpy'))('gives the coefficients, covariance and chi squared of polyfit', () => {
  const weights = x.map(() => 0.1 + random());
  const expected = numpy(
    `t = (x - 1000) / 500
c, cov = np.polyfit(t, y, 3, w=np.sqrt(weights), cov='unscaled')
row = 0.5 ** np.arange(3, -1, -1)
result = [*c[::-1], *cov[::-1, ::-1].ravel(), np.sum(weights * (y - np.polyval(c, t)) ** 2), row @ cov @ row]`,
    { x, y: noisy, weights },
  );
  const fit = numeric.fitLinear(numeric.powerBasis(x, { centre: 1000, scale: 500 }), 4, noisy, weights);
  const variance = numeric.predictionVariance(fit, [1, 0.5, 0.25, 0.125]);
  expectClose([...fit.coefficients, ...fit.covariance, fit.chiSquared, variance], expected, 1e-9);
});

it('sets a term that the points leave open to zero', () => {
  const fit = numeric.fitLinear((i, row) => row.set([1, 0.1 * i, 0.3 * i]), 3, [2, 3, 4, 5, 6]);
  expectClose(fit.coefficients, [2, 10, 0], 1e-12);
});

it('skips a point whose x or y is not finite', () => {
  const [gappyX, gappyY] = [x.with(7, NaN).with(8, Infinity), x.map(cubic).with(20, NaN)];
  expectClose(valuesOf(numeric.fitPolynomial(gappyX, gappyY, 3)), x.map(cubic), 1e-9);
  expectClose(valuesOf(numeric.fitPolynomialRobust(gappyX, gappyY, 3).polynomial), x.map(cubic), 1e-9);
});

it('leaves out outliers and finds the degree', () => {
  const fit = numeric.fitPolynomialBestDegree(x, noisy.with(5, 9000).with(30, noisy[30] + 3), { maxDegree: 7 });
  expect(fit.polynomial.coefficients).toHaveLength(4);
  expect(x.map((_, i) => i).filter((i) => !fit.used[i])).toEqual([5, 30]);
  expectClose(valuesOf(fit.polynomial), x.map(cubic), 0.1);
  expect(Math.abs(fit.scatter - 0.1)).toBeLessThan(0.03);
});

it('does the algebra of polynomials', () => {
  const square = polynomialOf([0, 0, 4], 3, 2); // (x - 3)^2
  expectClose(numeric.rebasePolynomial(square).coefficients, [9, -6, 1], 1e-14);
  expectClose(samplePolynomial(numeric.derivativeOf(square), 3, 4), [2, 4, 6], 1e-14);
  expectClose(samplePolynomial(numeric.addPolynomials(square, polynomialOf([1, 0, 0, 1]), -2), 3), [7, 0, -17], 1e-12);
  expect(numeric.solvePolynomial(square, 2, 3, 10)).toBeCloseTo(3 + Math.SQRT2, 11);
  expect(numeric.solvePolynomial(square, 2, -5, 3)).toBeCloseTo(3 - Math.SQRT2, 11);
  expect(numeric.solvePolynomial(square, -1, 3, 10)).toBeNaN();
});
