import type { Image } from '../../numeric/image.js';
import { evaluatePolynomial, fitPolynomial } from '../../numeric/polynomial.js';

/** Pixels on each side of a flat top that give the line's shape. */
const FLANK = 3;
/** A flank is followed down to this share of the saturation level. */
const FOOT = 0.01;
/** A fit that rises higher than this many times the saturation level is not believed. */
const MOST_RISE = 100;

/** The pixels that fall away from a flat top in one direction. */
function flankOf(row: Float32Array, edge: number, side: number, level: number): number[] {
  const flank: number[] = [];
  for (
    let x = edge + side;
    flank.length < FLANK && row[x] > FOOT * level && row[x] < Math.min(level, row[x - side]);
    x += side
  )
    flank.push(x);
  return flank;
}

function repairTop(row: Float32Array, first: number, last: number, level: number): boolean {
  const [left, right] = [flankOf(row, first, -1, level), flankOf(row, last, 1, level)];
  const flanks = [...left, ...right];
  if (left.length === 0 || right.length === 0 || flanks.length < 3) return false;
  const heights = flanks.map((x) => row[x]);
  const logarithm = fitPolynomial(flanks, heights.map(Math.log), 2, heights);
  const top = row
    .slice(first, last + 1)
    .map((cut, k) => Math.max(cut, Math.exp(evaluatePolynomial(logarithm, first + k))));
  if (!(logarithm.coefficients[2] < 0) || top.some((value) => value > MOST_RISE * level)) return false;
  row.set(top, first);
  return true;
}

/**
 * Gives the emission lines of a bias-subtracted image, where they are cut flat at `level`, the top of the Gaussian that
 * fits their flanks along x. The tops serve to find and centre lines; they are no measure of flux.
 */
export function repairSaturation(image: Image, level: number): { image: Image; repaired: number; left: number } {
  const { width, height } = image;
  const data = image.data.slice();
  let [repaired, left] = [0, 0];
  for (let y = 0; y < height; y++) {
    const row = data.subarray(y * width, (y + 1) * width);
    for (let x = 0; x < width; x++) {
      if (!(row[x] >= level)) continue;
      const first = x;
      while (row[x + 1] >= level) x++;
      if (repairTop(row, first, x, level)) repaired++;
      else left++;
    }
  }
  return { image: { width, height, data }, repaired, left };
}
