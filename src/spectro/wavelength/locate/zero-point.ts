import { derivativeOf, evaluatePolynomial, type Polynomial } from '../../../numeric/index.js';
import type { Arc } from '../identify/arc.js';
import { artificialSpectrum } from './artificial-spectrum.js';
import type { OffsetUnits, PredictedLine } from './location.js';

const MOST_LAGS = 4;

/** The same relation with every line `pixels` further along. */
export const shifted = (relation: Polynomial, pixels: number): Polynomial => ({
  ...relation,
  centre: relation.centre + pixels,
});

/** An offset in other units, by the dispersion at `pixel`. */
export function convertOffset(
  offset: number,
  { from, to }: { from: OffsetUnits; to: OffsetUnits },
  relation: Polynomial,
  pixel: number,
): number {
  const slope = evaluatePolynomial(derivativeOf(relation), pixel);
  return (offset * (to === 'wavelength' ? slope : 1)) / (from === 'wavelength' ? slope : 1);
}

/**
 * The shifts in pixels, up to a quarter of the spectrum, at which the predicted lines correlate best with the
 * observed ones; the best first. Heights are compressed, or the brightest line alone would decide.
 */
export function crossCorrelate(arc: Arc, predicted: readonly PredictedLine[], sigma: number): number[] {
  const reach = Math.ceil(arc.length / 4);
  const pairs = arc.peaks.flatMap(({ position, height }) =>
    predicted.map(({ predictedPixel, strength }) => ({
      pixel: position - predictedPixel + reach,
      height: Math.cbrt(height) * Math.sqrt(strength),
    })),
  );
  const correlation = artificialSpectrum(pairs, 2 * reach + 1, Math.max(0.7, sigma));
  return [...correlation.keys()]
    .filter((i) => correlation[i] > correlation[i - 1] && correlation[i] >= correlation[i + 1])
    .sort((a, b) => correlation[b] - correlation[a])
    .slice(0, MOST_LAGS)
    .map((i) => {
      const [before, top, after] = correlation.subarray(i - 1, i + 2);
      return i - reach + (0.5 * (before - after)) / (before - 2 * top + after);
    });
}
