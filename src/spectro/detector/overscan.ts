import type { Image } from '../../numeric/image.js';
import { fitPolynomialBestDegree, samplePolynomial } from '../../numeric/polynomial.js';
import { clippedMean, mean, quantileInPlace, robustSigma } from '../../numeric/statistics.js';
import type { Region } from './layout.js';
import { neighbourNoise, samplePixels } from './noise.js';

/** The bias level at a raw pixel is `ofRow[y] + ofColumn[x]`. */
export interface BiasLevel {
  ofRow: Float64Array;
  ofColumn: Float64Array;
  mean: number;
  /** The read noise in the overscan, in adu. */
  noise: number;
}

const FIT_POINTS = 128;

/** The mean of the pixels of one line across the strip that lie within `reach` of their median. */
function lineLevel(pixels: Float32Array, first: number, step: number, scratch: Float64Array, reach: number): number {
  let count = 0;
  for (let k = 0; k < scratch.length; k++)
    if (Number.isFinite(pixels[first + k * step])) scratch[count++] = pixels[first + k * step];
  const centre = quantileInPlace(scratch, count, 0.5);
  let total = 0;
  let kept = 0;
  for (let k = 0; k < count; k++) {
    if (Math.abs(scratch[k] - centre) > reach) continue;
    total += scratch[k];
    kept++;
  }
  return total / kept;
}

/** A smooth level along an overscan strip, following single lines only where they jump by more than their noise. */
export function measureOverscan(raw: Image, overscan: Region, data: Region): BiasLevel {
  const covers = (low: number, high: number, from: number, to: number): boolean =>
    Math.min(high, to) - Math.max(low, from) > 0.8 * (to - from);
  const noise = neighbourNoise(raw, overscan);
  const level = { ofRow: new Float64Array(raw.height), ofColumn: new Float64Array(raw.width), noise };

  const besideRows = covers(overscan.y0, overscan.y1, data.y0, data.y1);
  if (!besideRows && !covers(overscan.x0, overscan.x1, data.x0, data.x1)) {
    const constant = clippedMean(samplePixels(raw.data, raw.width, overscan));
    return { ...level, ofRow: level.ofRow.fill(constant), mean: constant };
  }
  const [first, end] = besideRows ? [overscan.y0, overscan.y1] : [overscan.x0, overscan.x1];
  const depth = besideRows ? overscan.x1 - overscan.x0 : overscan.y1 - overscan.y0;
  const [along, across] = besideRows ? [raw.width, 1] : [1, raw.width];
  const corner = overscan.y0 * raw.width + overscan.x0;
  const scratch = new Float64Array(depth);
  const reach = Math.max(2, 4 * noise || 0);
  const means = Float64Array.from({ length: end - first }, (_, k) =>
    lineLevel(raw.data, corner + k * along, across, scratch, reach),
  );
  const step = Math.ceil(means.length / FIT_POINTS);
  const groups = Array.from({ length: Math.ceil(means.length / step) }, (_, k) =>
    means.subarray(k * step, (k + 1) * step),
  );
  const centres = groups.map((group, k) => first + k * step + (group.length - 1) / 2);
  const fit = fitPolynomialBestDegree(
    centres,
    groups.map((group) => clippedMean(group, 6)),
    { maxDegree: 4, penalty: 12 },
  );
  const smooth = besideRows ? level.ofRow : level.ofColumn;
  smooth.set(samplePolynomial(fit.polynomial, smooth.length));

  const residuals = means.map((value, k) => value - smooth[first + k]);
  const scatter = robustSigma(residuals);
  const realShare = 1 - noise ** 2 / depth / scatter ** 2;
  if (realShare > 0.5) {
    residuals.forEach(
      (residual, k) => (smooth[first + k] += Math.abs(residual) < 4 * scatter ? realShare * residual : 0),
    );
  }
  return { ...level, mean: mean(smooth.subarray(first, end)) };
}
