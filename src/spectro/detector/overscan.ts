import type { Image } from '../../numeric/image.js';
import { fitPolynomialBestDegree, samplePolynomial } from '../../numeric/polynomial.js';
import { clippedMean, mean, robustSigma } from '../../numeric/statistics.js';
import type { Region } from './layout.js';
import { neighbourNoise, sampleRegion } from './noise.js';

/** The bias level at a raw pixel is `ofRow[y] + ofColumn[x]`. */
export interface BiasLevel {
  ofRow: Float64Array;
  ofColumn: Float64Array;
  mean: number;
  /** The read noise in the overscan, in adu. */
  noise: number;
}

/** A smooth level along an overscan strip, following single lines only where they jump by more than their noise. */
export function measureOverscan(raw: Image, overscan: Region, data: Region): BiasLevel {
  const covers = (low: number, high: number, from: number, to: number): boolean =>
    Math.min(high, to) - Math.max(low, from) > 0.8 * (to - from);
  const noise = neighbourNoise(raw, overscan);
  const level = { ofRow: new Float64Array(raw.height), ofColumn: new Float64Array(raw.width), noise };
  const meanOf = (region: Region): number => clippedMean(sampleRegion(raw.width, region, (i) => raw.data[i]));

  const besideRows = covers(overscan.y0, overscan.y1, data.y0, data.y1);
  if (!besideRows && !covers(overscan.x0, overscan.x1, data.x0, data.x1)) {
    const constant = meanOf(overscan);
    return { ...level, ofRow: level.ofRow.fill(constant), mean: constant };
  }
  const [first, end] = besideRows ? [overscan.y0, overscan.y1] : [overscan.x0, overscan.x1];
  const depth = besideRows ? overscan.x1 - overscan.x0 : overscan.y1 - overscan.y0;
  const lines = Float64Array.from({ length: end - first }, (_, k) => first + k);
  const means = lines.map((line) =>
    meanOf(besideRows ? { ...overscan, y0: line, y1: line + 1 } : { ...overscan, x0: line, x1: line + 1 }),
  );
  const fit = fitPolynomialBestDegree(lines, means, { maxDegree: 4, penalty: 12 });
  const smooth = besideRows ? level.ofRow : level.ofColumn;
  smooth.set(samplePolynomial(fit.polynomial, smooth.length));

  const realShare = 1 - noise ** 2 / depth / robustSigma(fit.residuals) ** 2;
  if (realShare > 0.5) {
    fit.residuals.forEach((residual, k) => (smooth[first + k] += fit.used[k] ? realShare * residual : 0));
  }
  return { ...level, mean: mean(smooth.subarray(first, end)) };
}
