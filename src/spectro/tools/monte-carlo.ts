import type { Image } from '../../numeric/image.js';
import { evaluatePolynomial, fitPolynomial, type Polynomial } from '../../numeric/polynomial.js';
import type { Random } from '../../numeric/random.js';
import { rms, type Values } from '../../numeric/statistics.js';

export interface DetectorNoise {
  /** Adu. */
  readNoise: number;
  /** Electrons per adu. */
  gain: number;
  /** The level in adu that holds no electrons. */
  bias?: number;
}

/** A copy of a noiseless image in adu, with Poisson and read noise. */
export function addNoise(
  { width, height, data }: Image,
  { readNoise, gain, bias = 0 }: DetectorNoise,
  random: Random,
): Image {
  if (!(gain > 0 && readNoise >= 0))
    throw new RangeError(`Noise cannot come from a gain of ${gain} and a read noise of ${readNoise}.`);
  const noisy = new Float32Array(data.length);
  for (let i = 0; i < data.length; i++) {
    const electrons = (data[i] - bias) * gain;
    const shot = electrons > 0 && electrons < Infinity ? (random.poisson(electrons) - electrons) / gain : 0;
    noisy[i] = data[i] + shot + random.normal(0, readNoise);
  }
  return { width, height, data: noisy };
}

/**
 * A polynomial fit, and its standard error at each of `at` from fitting simulated points again and again.
 * Without `error`, every point has the scatter of the residuals.
 */
export function simulateFitErrors(
  { x, y, error }: { x: Values; y: Values; error?: Values },
  at: Values,
  { degree, samples = 200, random }: { degree: number; samples?: number; random: Random },
): { polynomial: Polynomial; sigma: Float64Array } {
  const freedom = x.length - degree - 1;
  if (freedom < (error ? 0 : 1) || !(samples >= 2))
    throw new RangeError(
      `${x.length} points and ${samples} samples cannot give the errors of a fit of degree ${degree}.`,
    );
  const weights = error && Float64Array.from(error, (sigma) => sigma ** -2);
  if (weights?.some((weight) => !Number.isFinite(weight)))
    throw new RangeError('Every point needs an error above zero.');
  const polynomial = fitPolynomial(x, y, degree, weights);
  const scatter =
    rms(Float64Array.from(x, (each, i) => y[i] - evaluatePolynomial(polynomial, each))) * Math.sqrt(x.length / freedom);
  const squares = new Float64Array(at.length);
  for (let sample = 0; sample < samples; sample++) {
    // The fit is linear, so the fit to the noise alone is the change in the model.
    const noise = Float64Array.from(x, (_, i) => random.normal(0, error?.[i] ?? scatter));
    const change = fitPolynomial(x, noise, degree, weights);
    for (let i = 0; i < at.length; i++) squares[i] += evaluatePolynomial(change, at[i]) ** 2;
  }
  return { polynomial, sigma: squares.map((total) => Math.sqrt(total / samples)) };
}
