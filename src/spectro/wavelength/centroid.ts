import { clamp, type Values } from '../../numeric/index.js';

export interface Centroid {
  position: number;
  /** Above the local background. */
  height: number;
  background: number;
  /** The error of `position` if every pixel had unit variance. */
  errorPerNoise: number;
  /** The error of `position` if every pixel's variance were its value above the background. */
  errorPerShotNoise: number;
}

const KERNEL_REACH = 3.5;

/** The width of the Gaussian whose derivative weights the pixels. Below a pixel, sampling would bias the result. */
export function centroidSigma(fwhm: number): number {
  return Math.max(0.9, 0.4 * fwhm);
}

/** How many pixels either side of the one nearest the guess `centroidLine` may read. */
export function centroidReach(fwhm: number): number {
  return Math.ceil(3.4 * fwhm) + 2;
}

/** The lowest mean of three pixels on one side of a line: the background there, found beyond a close neighbour. */
function foot(flux: Values, centre: number, side: number, fwhm: number): { x: number; level: number } {
  let x = NaN;
  let level = Infinity;
  const far = centroidReach(fwhm) - 1;
  for (let step = Math.ceil(0.7 * fwhm) + 1; step <= far; step++) {
    const i = centre + side * step;
    if (i < 1 || i + 1 >= flux.length) continue;
    const mean = (flux[i - 1] + flux[i] + flux[i + 1]) / 3;
    if (mean < level) {
      level = mean;
      x = i;
    }
  }
  return { x, level };
}

/**
 * The centre of the emission line near `guess`: the point about which an odd kernel sums to zero, after a straight
 * background is taken off. That holds for any symmetric profile, flat-topped or Gaussian.
 * Undefined if there is no line within about a width of the guess, or its core has a bad pixel or leaves the array.
 */
export function centroidLine(flux: Values, guess: number, fwhm: number): Centroid | undefined {
  const left = foot(flux, Math.round(guess), -1, fwhm);
  const right = foot(flux, Math.round(guess), 1, fwhm);
  const anchor = left.level < right.level ? left : right;
  if (anchor.level === Infinity) return undefined;
  const slope = (right.level - left.level) / (right.x - left.x) || 0;
  const sigma = centroidSigma(fwhm);
  const decay = Math.exp(-1 / (sigma * sigma));
  let position = guess;
  for (let pass = 0; pass < 12; pass++) {
    const first = Math.ceil(position - KERNEL_REACH * sigma);
    const last = Math.floor(position + KERNEL_REACH * sigma);
    // The Gaussian by recurrence: two exponentials a pass, not one a pixel.
    let gaussian = Math.exp(-0.5 * ((first - position) / sigma) ** 2);
    let ratio = Math.exp(-(first - position + 0.5) / (sigma * sigma));
    let moment = 0;
    let stiffness = 0;
    let total = 0;
    let norm = 0;
    let noise = 0;
    let shot = 0;
    for (let i = first; i <= last; i++, gaussian *= ratio, ratio *= decay) {
      const offset = i - position;
      const value = (i >= 0 && i < flux.length ? flux[i] : NaN) - anchor.level - slope * (i - anchor.x);
      if (Number.isNaN(value)) {
        if (Math.abs(offset) < 2 * sigma) return undefined;
        continue;
      }
      const weight = offset * gaussian;
      moment += weight * value;
      stiffness += gaussian * value * (1 - (offset * offset) / (sigma * sigma));
      total += gaussian * value;
      norm += gaussian * gaussian;
      noise += weight * weight;
      shot += weight * weight * Math.max(value, 0);
    }
    if (!(total > 0)) return undefined;
    const step = clamp(moment / Math.max(stiffness, 0.15 * total), -sigma, sigma);
    position += step;
    if (Math.abs(position - guess) > Math.max(fwhm, 2)) return undefined;
    if (Math.abs(step) < 2e-3 && stiffness > 0) {
      return {
        position,
        height: total / norm,
        background: anchor.level + slope * (position - anchor.x),
        errorPerNoise: Math.sqrt(noise) / stiffness,
        errorPerShotNoise: Math.sqrt(shot) / stiffness,
      };
    }
  }
  return undefined;
}
