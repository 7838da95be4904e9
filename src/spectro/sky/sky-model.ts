import { bufferLike, evaluateSpline, sampleTable, type SplineGrid } from '../../kernels/index.js';
import { bandedInverse, type BandedFactor } from '../../numeric/banded.js';
import { bridgeGaps } from '../../numeric/interpolate.js';
import { splineBasisAt } from '../../numeric/spline.js';
import { collapseRows, rowsBetween } from '../slits/collapse.js';
import type { Cutout } from '../slits/cutout.js';
import { slitLength, type Slit } from '../slits/slit.js';

/** The sky on the pixels of a cut-out. */
export interface Sky {
  values: Float32Array;
}

/** A spline in u times powers of `(s - sCentre) / sScale`. */
export interface SkyModel extends Sky {
  grid: SplineGrid;
  coefficients: Float64Array;
  /** Of the normal equations. */
  factor: BandedFactor;
  /** Of the coefficients, in band layout, once it has been needed. */
  covariance?: Float64Array;
  sCentre: number;
  sScale: number;
  /** How many pixels went into the fit, and their scatter about it over the expected noise. */
  pixels: number;
  chi: number;
}

const basis = new Float64Array(4);
const gradient = new Float64Array(12);

/** The variance of the fitted sky at one point. */
export function skyVarianceAt(sky: SkyModel, u: number, s: number): number {
  const terms = sky.grid.spatialTerms;
  const width = 4 * terms;
  const first = splineBasisAt(sky.grid, u, basis) * terms;
  const along = (s - sky.sCentre) / sky.sScale;
  for (let k = 0; k < width; k++) gradient[k] = k % terms === 0 ? basis[k / terms] : gradient[k - 1] * along;
  const covariance = (sky.covariance ??= bandedInverse(sky.factor));
  let variance = 0;
  for (let a = 0; a < width; a++) {
    for (let b = a; b < width; b++)
      variance += (a === b ? 1 : 2) * gradient[a] * gradient[b] * covariance[(first + a) * width + b - a];
  }
  return Math.max(0, variance);
}

/** The sky at one place on the slit, at each of its columns as the centre of the slit counts them. */
export function skySpectrum(sky: SkyModel, slit: Slit, s = sky.sCentre): Float64Array {
  const u = new Float32Array(slit.end - slit.start).map((_, column) => slit.start + column);
  const along = new Float32Array(u.length).fill((s - sky.sCentre) / sky.sScale);
  return new Float64Array(evaluateSpline({ u, s: along }, sky.grid, sky.coefficients));
}

/** A first sky that objects and cosmic rays cannot pull: the median at each wavelength. Lines come out a little broad. */
export function medianSky(cut: Cutout): Float32Array {
  const half = slitLength(cut.slit) / 2;
  const spectrum = bridgeGaps(collapseRows(cut, rowsBetween(cut, -half, half, 64)).flux);
  const values = new Float32Array(bufferLike(cut.u));
  sampleTable(spectrum, cut.slit.start, cut.u, values);
  return values;
}
